"""Satellite receivers and telematics terminals (OB-7). Nothing here is vital."""

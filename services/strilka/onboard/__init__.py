"""The locomotive's onboard unit: cab signal, vigilance and speed supervision (OB-1 to OB-5)."""

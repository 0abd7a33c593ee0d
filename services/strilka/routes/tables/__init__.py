"""Route tables as engineers exchange them: written as files, read back, and compared."""

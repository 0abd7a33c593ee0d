"""What running a station takes on one machine: the data folder, ports and processes."""

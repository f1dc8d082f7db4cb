"""Whole jobs, from files to files. The command line and the buttons are thin layers over these."""

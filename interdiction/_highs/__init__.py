"""Handing programs to HiGHS. It is imported on first use."""

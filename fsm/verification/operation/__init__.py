"""A plant in service: its history, what is due, and the SIL that it really achieves."""

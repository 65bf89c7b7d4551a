"""Messages, notation and labels: all that fsm says, in a form that can be translated."""

"""The labels of a test form. The form is written with them, and read back by them."""

MARK = "fsm test form 1"
IDENTITY = {"kind": "Kind", "instrument": "Instrument", "test": "Test", "procedure": "Procedure"}
STEPS = ("Reading", "Step", "Limits", "As found", "As left")
CHECKS = {
    "manuals_at_hand": "Manuals at hand",
    "parameters_confirmed": "Parameters confirmed",
    "sil_lock_set": "SIL lock set",
}
ANSWERS = {
    "date": "Date",
    "result": "Result as found",
    "repair": "Repair",
    "as_left": "Result as left",
    "response_time": "Response time (s)",
    "by": "Tested by",
    "witness": "Second person",
    "order": "Work order",
    "notes": "Notes",
}

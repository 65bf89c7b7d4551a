from fsm.records.problems import *  # noqa: F403

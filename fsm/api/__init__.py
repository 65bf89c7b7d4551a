"""The public functions, over the tasks. `fsm/__init__.py` names them, and docs/api.md describes them."""

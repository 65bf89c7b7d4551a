"""What a message calls a block of a SIF."""

from fsm.calc.blocks import Block, Element, Vote, elements
from fsm.text.notation import (
    listing,
)


def block_name(block: Block) -> str:
    """Such as "2oo3 of PT-1A, PT-1B and PT-1C"."""
    if isinstance(block, Element):
        return block.tag
    tags = listing((element.tag for element in elements(block)), most=6)
    return f"{block.name} of {tags}" if isinstance(block, Vote) else tags

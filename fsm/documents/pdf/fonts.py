"""The typeface, from a package, so that pages look the same on every machine."""

from functools import cache
from pathlib import Path

FAMILY = "Dossier Sans"  # a name of our own, so that no installed font of the same name takes its place
WEIGHTS = (400, 600)


@cache
def font_file(weight: int) -> Path:
    import fontpkg

    return Path(fontpkg.path("Fira Sans", weight)).resolve()


def font_faces() -> str:
    return "".join(
        f'@font-face {{ font-family: "{FAMILY}"; font-weight: {weight}; src: url("{font_file(weight).as_uri()}"); }}\n'
        for weight in WEIGHTS
    )

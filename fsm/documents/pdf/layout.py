"""WeasyPrint, kept inside the project and the package."""

import contextlib
import io
import mimetypes
import sys
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from fsm.documents.pdf import fonts
from fsm.storage.layout import TEMPLATES_FOLDER

_INSTALL = {
    "win32": 'install MSYS2 from www.msys2.org, run "pacman -S mingw-w64-ucrt-x86_64-pango" in its shell, and set '
    r"WEASYPRINT_DLL_DIRECTORIES to C:\msys64\ucrt64\bin",
    "darwin": 'run "brew install pango"',
}
_INSTALL_ON_LINUX = (
    'run "apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0" on Debian or Ubuntu, or '
    '"dnf install pango" on Fedora'
)


class PdfUnavailableError(Exception):
    """WeasyPrint's system libraries are missing. The message says what to install."""


class Typesetter:
    """Lays out pages with one style sheet, which is parsed once."""

    def __init__(self, style: str, project_folder: Path) -> None:
        self._weasyprint = _import_weasyprint()
        from weasyprint.text.fonts import FontConfiguration

        self.notices: list[str] = []
        self._folder = project_folder.resolve()
        self._base = (self._folder / TEMPLATES_FOLDER).as_uri() + "/"
        self._fetcher = self._confined_fetcher()
        self._fonts = FontConfiguration()
        self._style = self._weasyprint.CSS(
            string=fonts.font_faces() + style,
            base_url=self._base,
            url_fetcher=self._fetcher,
            font_config=self._fonts,
        )

    def pdf(self, html: str) -> bytes:
        page = self._weasyprint.HTML(string=html, base_url=self._base, url_fetcher=self._fetcher)
        pdf: bytes = page.write_pdf(stylesheets=[self._style], font_config=self._fonts)
        return pdf

    def _confined_fetcher(self) -> Any:
        from weasyprint.urls import URLFetcher, URLFetcherResponse

        fetcher = URLFetcher(allowed_protocols=("data",), allow_redirects=False)
        fetch_data = fetcher.fetch

        def fetch(url: str, headers: object = None) -> Any:
            if url.startswith("data:"):
                return fetch_data(url)
            path = self._local_file(url)
            if path is None:
                notice = f"{url[:200]} is left out: it is no file inside the project."
                self.notices += [notice] * (notice not in self.notices)
                raise ValueError(notice)
            kind = mimetypes.guess_type(path.name)[0] or "application/octet-stream"
            return URLFetcherResponse(url, path.read_bytes(), {"Content-Type": kind})

        fetcher.fetch = fetch
        return fetcher

    def _local_file(self, url: str) -> Path | None:
        if url in (
            own := {fonts.font_file(weight).as_uri(): fonts.font_file(weight) for weight in fonts.WEIGHTS}
        ):
            return own[url]
        # By its text first: on Windows, merely resolving a path on another host would contact that host.
        root = self._folder.as_uri().rstrip("/") + "/"
        if not url.startswith(root):
            return None
        name = url2pathname(urlsplit(url[len(root) :]).path)
        path = None if Path(name).anchor else (self._folder / name).resolve()
        return path if path and path.is_relative_to(self._folder) and path.is_file() else None


def _import_weasyprint() -> Any:
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # it prints advice of its own before it fails
            import weasyprint
    except (OSError, ImportError) as error:
        advice = _INSTALL.get(sys.platform, _INSTALL_ON_LINUX)
        raise PdfUnavailableError(
            f"No PDF was written, because WeasyPrint could not load the Pango library. To get it, {advice}."
        ) from error
    return weasyprint

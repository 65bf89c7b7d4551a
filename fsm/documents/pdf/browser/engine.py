"""One browser for a whole build, with a tab for each job."""

import re
import threading
import time
import zlib
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from fsm.documents.pdf.browser.devtools import Browser, BrowserError, Packet
from fsm.documents.pdf.browser.installed import CHOICE, Installed, installed_browsers
from fsm.documents.pdf.browser.tab import Tab
from fsm.documents.pdf.engine import LaidOut, PdfUnavailableError
from fsm.documents.pdf.part_pdf import finished
from fsm.text.message import Message, message_of, sentences

START_SECONDS = 45
OLDEST_VERSION = 131  # the first with headers and footers from CSS
PARTS_IN_A_TAB = 150  # its memory grows with each
_ASK_FOR_IT = Message("Ask your administrator to allow it, or build on another computer.")
_OF_A_POLICY = re.compile(
    r".*(disallowed by|by the system admin|by your (admin|organi)|by (a |group )?policy|BLOCKED_BY_ADMIN).*",
    re.I,
)


class BrowserEngine:
    name = "browser"

    def __init__(
        self, style: str, project_folder: Path, *, tabs: int, while_waiting: Callable[[], None]
    ) -> None:
        self._style, self._folder = style, project_folder
        self._title, self._browser, self.version = _first_that_starts(while_waiting)
        self._threads = ThreadPoolExecutor(tabs)
        self._own, self._asking = threading.local(), threading.Lock()
        self._failure: Message | None = None

    def submit(self, packed_html: bytes) -> Future[LaidOut]:
        return self._threads.submit(self._lay_out, packed_html)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._browser.close()
        self._threads.shutdown()

    def _lay_out(self, packed_html: bytes) -> LaidOut:
        html = zlib.decompress(packed_html).decode()
        try:
            pdf, files = self._tab().print(html)
        except BrowserError as error:
            self._failure = self._failure or _explained(self._title, error, self._browser)
            self._browser.close()  # so that no other part waits out its own limit
            raise PdfUnavailableError(self._failure) from None
        return finished(pdf, html, files)

    def _tab(self) -> Tab:
        own = self._own
        own.parts = getattr(own, "parts", -1) + 1
        if own.parts % PARTS_IN_A_TAB == 0 or not hasattr(own, "tab"):
            if hasattr(own, "target"):
                self._ask("Target.closeTarget", targetId=own.target)
            own.target = self._ask("Target.createTarget", url="about:blank")["targetId"]
            session = self._ask("Target.attachToTarget", targetId=own.target, flatten=True)["sessionId"]
            own.tab = Tab(self._browser, session, self._style, self._folder)
        tab: Tab = own.tab
        return tab

    def _ask(self, method: str, **parameters: object) -> Packet:
        with self._asking:
            if (answer := self._browser.session.ask(method, START_SECONDS, **parameters)) is None:
                raise BrowserError(
                    Message("It opened no tab within the limit of {seconds} s.", seconds=START_SECONDS)
                )
            return answer


def _first_that_starts(while_waiting: Callable[[], None]) -> tuple[str, Browser, str]:
    causes = []
    for one in installed_browsers():
        try:
            return one.title, *_started(one, while_waiting)
        except PdfUnavailableError as error:
            causes.append(message_of(error))
    raise PdfUnavailableError(
        sentences(*causes)
        or Message(
            "No browser was found. Install Edge, Chrome or Chromium, or set {variable} to its path.",
            variable=CHOICE,
        )
    )


def _started(installed: Installed, while_waiting: Callable[[], None]) -> tuple[Browser, str]:
    if installed.forbidden_by:
        names = ", ".join(installed.forbidden_by)
        raise PdfUnavailableError(
            sentences(
                Message(
                    "A policy ({names}) forbids the browser {browser} to do it.",
                    names=names,
                    browser=installed.title,
                ),
                _ASK_FOR_IT,
            )
        )
    browser = None
    try:
        browser = Browser(installed.command)
        return browser, _version(browser, while_waiting)
    except BaseException as error:
        cause = _explained(installed.title, error, browser) if isinstance(error, BrowserError) else None
        if browser:
            browser.close()
        if cause:
            raise PdfUnavailableError(cause) from None
        raise


def _version(browser: Browser, while_waiting: Callable[[], None]) -> str:
    deadline = time.monotonic() + START_SECONDS
    question = browser.session.tell("Browser.getVersion")
    while not (answer := browser.session.wait_for(lambda message: message.get("id") == question, 0.25)):
        while_waiting()
        if time.monotonic() > deadline or _OF_A_POLICY.search(browser.printed()):
            raise BrowserError(
                Message("It did not answer within the limit of {seconds} s.", seconds=START_SECONDS)
            )
    product = str(answer.get("result", {}).get("product"))
    if not (major := re.search(r"/(\d+)", product)) or int(major[1]) < OLDEST_VERSION:
        raise BrowserError(
            Message(
                "It is {product}, and version {oldest} or later is needed.",
                product=product,
                oldest=OLDEST_VERSION,
            )
        )
    return product


def _explained(title: str, error: BrowserError, browser: Browser | None) -> Message:
    printed = browser.printed() if browser else ""
    if said := _OF_A_POLICY.search(f"{printed}\n{error.said}"):
        words = said[0].strip()[:200]
        forbidden = Message(
            'A policy forbids the browser {browser} to do it: "{words}".', browser=title, words=words
        )
        return sentences(forbidden, _ASK_FOR_IT)
    last = [line for line in printed.splitlines() if "FATAL" in line] or printed.strip().splitlines()[-1:]
    last_words = last[0].rpartition("] ")[2][:200] if last and error.has_ended else ""
    return sentences(
        Message("The browser {browser} failed.", browser=title),
        message_of(error),
        Message('It said: "{words}".', words=last_words) if last_words else None,
        Message("If that stays so, a policy of this computer may forbid it."),
    )

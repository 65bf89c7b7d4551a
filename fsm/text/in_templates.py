"""Messages in Jinja templates: `{% trans %}`, `_()`, `ngettext()` and `pgettext()`, with `%(name)s` for an argument."""

from jinja2 import Environment

from fsm.text.language import catalogue


def add_translation(environment: Environment) -> None:
    """Each message is looked up as it is rendered, so one environment serves every language."""
    environment.add_extension("jinja2.ext.i18n")
    environment.policies["ext.i18n.trimmed"] = True
    environment.install_gettext_callables(  # type: ignore[attr-defined]
        gettext=lambda id: catalogue().gettext(id),
        ngettext=lambda singular, plural, count: catalogue().ngettext(singular, plural, count),
        pgettext=lambda context, id: catalogue().pgettext(context, id),
        newstyle=True,
    )

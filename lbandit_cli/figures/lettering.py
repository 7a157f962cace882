"""Fonts for users' text, so that no label turns into empty boxes."""

import contextlib
import re
from collections.abc import Iterable

from matplotlib import font_manager, mathtext, rcParams

from lbandit_cli.common.arguments import argument
from lbandit_cli.common.errors import InputError
from lbandit_cli.common.notes import note
from lbandit_cli.common.safe_text import printable

_DEFAULT_FAMILY = "DejaVu Sans"


def _is_installed(family: str) -> bool:
    try:
        font_manager.findfont(
            font_manager.FontProperties(family=[family]), fallback_to_default=False
        )
    except ValueError:
        return False
    return True


class Lettering:
    def __init__(self, texts: Iterable[str]) -> None:
        own = [family for family in rcParams["font.family"] if _is_installed(family)]
        for family in set(rcParams["font.family"]) - set(own):
            note(f"the font {family} is not installed, so {_DEFAULT_FAMILY} stands in for it")
        self.families = own or [_DEFAULT_FAMILY]
        self.missing = {c for text in texts for c in printable(text) if not c.isascii()}
        if self.missing:
            self.families.append(_DEFAULT_FAMILY)
            self.missing -= self._covered(font_manager.findfont(_DEFAULT_FAMILY))
        # Not matplotlib's own list, which does not notice a font that was installed later.
        for path in sorted(font_manager.findSystemFonts()) if self.missing else ():
            with contextlib.suppress(OSError, RuntimeError, NotImplementedError):
                font = font_manager.get_font(path)
                if font.scalable and "Last" not in font.family_name and self._covered(path):
                    font_manager.fontManager.addfont(path)
                    self.families.append(font.family_name)
                    self.missing -= self._covered(path)

    def _covered(self, path: str) -> set[str]:
        font = font_manager.get_font(path)
        return {character for character in self.missing if font.get_char_index(ord(character))}

    def shown(self, text: str) -> str:
        """With code points for the characters that no font has, and no dollar starting math."""
        spelled = (f"[U+{ord(c):04X}]" if c in self.missing else c for c in printable(text))
        return "".join(spelled).replace("$", r"\$")

    def as_math(self, text: str) -> str:
        """With what stands between dollar signs set as math."""
        shown = "$".join(map(self.shown, text.split("$")))
        try:
            if len(re.findall(r"(?<!\\)\$", shown)) % 2:
                raise ValueError("a $ is not closed")
            mathtext.MathTextParser("path").parse(shown if "$" in shown else "x")
        except ValueError as error:
            reason = str(error).strip().splitlines()[-1]
            raise InputError(
                f"{argument('math')}: {printable(text)} is not valid math ({reason}); "
                f"mend it with {argument('label')}"
            ) from None
        return shown

    def warnings(self) -> list[str]:
        if not self.missing:
            return []
        return [
            f"no installed font has {''.join(sorted(self.missing))}, so the figure shows code "
            "points; install one (such as Noto Sans CJK) and run `lbandit plot`"
        ]

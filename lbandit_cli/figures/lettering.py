"""Fonts for users' text, so that no label turns into empty boxes."""

import contextlib
from collections.abc import Iterable

from matplotlib import font_manager

from lbandit_cli.common.safe_text import printable

_DEFAULT_FAMILY = "DejaVu Sans"


class Lettering:
    def __init__(self, texts: Iterable[str]) -> None:
        self.families = [_DEFAULT_FAMILY]
        self.missing = {c for text in texts for c in printable(text) if not c.isascii()}
        if self.missing:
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

    def warnings(self) -> list[str]:
        if not self.missing:
            return []
        return [
            f"no installed font has {''.join(sorted(self.missing))}, so the figure shows code "
            "points; install one (such as Noto Sans CJK) and run `lbandit plot`"
        ]

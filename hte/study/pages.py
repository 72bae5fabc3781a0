"""Self-contained HTML pages: nothing in them is fetched, and formulas are MathML."""

import html
import re
from importlib import resources

from latex2mathml.converter import convert


def typeset(text: str) -> str:
    """HTML for plain text with $inline$ and $$displayed$$ LaTeX, and `code`."""
    pieces = []
    for piece in re.split(r"(\$\$.+?\$\$|\$.+?\$[.,;:]?|`.+?`)", text, flags=re.DOTALL):
        if piece.startswith("$$"):
            pieces.append(f'<span class="formula">{convert(piece[2:-2], display="block")}</span>')
        elif piece.startswith("$"):  # with its punctuation, which must not start a line
            latex, _, mark = piece[1:].rpartition("$")
            pieces.append(f'<span class="unbroken">{convert(latex)}{mark}</span>')
        elif piece.startswith("`"):
            pieces.append(f"<code>{html.escape(piece[1:-1])}</code>")
        else:
            pieces.append(html.escape(piece))
    return "".join(pieces)


def paragraphs(text: str) -> str:
    return "".join(f"<p>{typeset(block)}</p>" for block in text.strip().split("\n\n"))


def resource(package: str, name: str) -> str:
    """A text file that ships with a package."""
    return resources.files(package).joinpath(name).read_text(encoding="utf-8")


def page(title: str, body: str, style: str) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<title>{html.escape(title)}</title><link rel="icon" href="data:,">\n'
        f"<style>\n{resource('hte.study', 'templates/page.css')}{style}</style></head>\n"
        f"<body><main>\n{body}\n</main></body></html>\n"
    )

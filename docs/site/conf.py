"""Sphinx's settings for the manual, which `make docs` builds from the repository's Markdown."""

import re
import sys
from pathlib import Path
from typing import NewType

import matplotlib.typing
from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml
from pygments.lexers.special import TextLexer

from mindist_bench import __version__

sys.path.insert(0, str(Path(__file__).parent))

# Otherwise every plot would spell out all the forms that a colour can have.
matplotlib.typing.ColorType = NewType("ColorType", str)

project = "mindist-bench"
release = __version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "reference"]

# The source folder is the repository, so a link means the same on the site as in a clone.
root_doc = "README"
include_patterns = ["*.md", "docs/*.md", "docs/reference/*.md", "notebooks/*.ipynb"]

myst_enable_extensions = ["dollarmath"]
myst_dmath_allow_digits = False
myst_fence_as_directive = ["math"]
myst_heading_anchors = 3
smartquotes_action = "D"  # Quotes stay straight, as they often stand around a value.
nb_execution_mode = "off"  # The notebooks are stored with their output, and the tests run them.
nb_merge_streams = True

default_role = "code"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented_params"
autodoc_inherit_docstrings = False
napoleon_use_ivar = True
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"{project} {release}"
html_math_renderer = "mathml"
html_static_path = ["manual.css"]
html_css_files = ["manual.css"]
html_extra_path = ["index.html"]
html_copy_source = html_show_copyright = False
html_show_search_summary = False  # A browser does not let a local page read the others.


def _add_contents(app, page, source):
    """Make the site's navigation from the README's table of pages."""
    if page == root_doc:
        table = source[0].partition("\n## Documentation\n")[2]
        for caption, cell in re.findall(r"(?m)^\| (.+?) \| (.*\]\(.*) \|$", table):
            pages = "\n".join(re.findall(r"\]\((\S+)\.(?:md|ipynb)\)", cell))
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}\n```\n"


def _write_math(writer, node):
    """Write a formula as MathML, which a browser sets without a script or a network."""
    is_block = isinstance(node, nodes.math_block)
    formula = tex2mathml(node.astext().strip(), as_block=is_block)
    # Browsers would space and stretch these signs as they do operators.
    formula = re.sub(r"<mo[^>]*>([|{}/])</mo>", r"<mtext>\1</mtext>", formula)
    writer.body.append(f'<div class="math">{formula}</div>' if is_block else formula)
    raise nodes.SkipNode


def setup(app):
    app.connect("source-read", _add_contents)
    app.add_html_math_renderer("mathml", (_write_math, None), (_write_math, None))
    app.add_lexer("csv", TextLexer)

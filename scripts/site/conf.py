"""Sphinx's settings. Neither the build nor the site uses the network."""

import simstudy

project = html_title = "simstudy"
copyright = "The simstudy developers"
release = simstudy.__version__

extensions = [
    "myst_parser",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx_copybutton",
]
myst_heading_anchors = 4  # the anchors that GitHub gives
smartquotes = False  # it would turn the -- of an option into a dash
default_role = "code"

autodoc_typehints = "none"  # the docstrings give the types in words
autosummary_generate = False
numpydoc_show_class_members = False
toc_object_entries = False

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_copy_source = False
html_show_sphinx = False
copybutton_prompt_text = r">>> |\.\.\. "
copybutton_prompt_is_regexp = True

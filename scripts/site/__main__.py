"""Write the site to ``build/site``. Any warning fails the build."""

import shutil
import sys
from pathlib import Path

from sphinx.cmd.build import build_main

from scripts.site.manual import ROOT
from scripts.site.sources import write_sources

SOURCES, SITE = ROOT / "build/site-sources", ROOT / "build/site"

for folder in (SOURCES, SITE):
    shutil.rmtree(folder, ignore_errors=True)
write_sources(SOURCES)
options = ["--quiet", "--fail-on-warning", "--doctree-dir", str(SOURCES / "_doctrees")]
status = build_main([*options, "--conf-dir", str(Path(__file__).parent), str(SOURCES), str(SITE)])
if status == 0:
    print(f"Open {SITE / 'index.html'}")
sys.exit(status)

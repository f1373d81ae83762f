"""An MkDocs hook that lets the search run in a manual that is opened from disk.

The theme searches in a web worker, which a browser will not load from a file. Its offline plugin
mends that with a script from the network. We hand the browser the worker's source as text instead.
"""

import json
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig

_NAME = "assets/javascripts/local-search.js"
_SCRIPT = r"""window.Worker = class extends Worker {
  constructor() {
    super(URL.createObjectURL(new Blob([SOURCE], { type: "text/javascript" })));
  }
  postMessage(message) {
    // The search takes a leading hyphen for "without". So that it finds --vanish, an option gets
    // non-breaking hyphens, both in the index and in the query.
    const mend = (_, x) => (typeof x === "string" ? x.replace(/\B--\b/g, "\u2011\u2011") : x);
    super.postMessage(JSON.parse(JSON.stringify(message, mend)));
  }
};
"""


def on_config(config: MkDocsConfig) -> None:
    config.extra["polyfills"] = [_NAME]


def on_post_build(config: MkDocsConfig) -> None:
    site = Path(config.site_dir)
    (worker,) = site.glob("assets/javascripts/workers/search.*.min.js")
    source = json.dumps(worker.read_text("utf-8"))
    (site / _NAME).write_text(_SCRIPT.replace("SOURCE", source), "utf-8")

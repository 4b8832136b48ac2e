"""Joins a script or a style sheet with those that it imports, so that a phone fetches one file of each."""

import re
from collections.abc import Mapping

_STYLE_IMPORT = re.compile(r'^@import "(\w+\.css)";$', re.MULTILINE)
_IMPORT = re.compile(r'^import (?:\* as )?(\w+|\{[\w, ]+\}) from "\./(\w+)\.js";$', re.MULTILINE)
# Not `let`, whose later values an importer would not see here.
_EXPORT = re.compile(r"^export (?=(?:const|class|function|async function) (\w+))", re.MULTILINE)


def bundle(name: str, files: Mapping[str, str]) -> str:
    """Any other form of import or export is left as it is, and the browser's tests then fail."""
    if not name.endswith(".js"):
        return _STYLE_IMPORT.sub(lambda found: bundle(found[1], files), files[name])
    modules: dict[str, str] = {}  # each after those that it imports

    def linked(source: str) -> str:
        for _, module in _IMPORT.findall(source):
            if module not in modules:
                body = linked(files[f"{module}.js"])
                exported = ", ".join(_EXPORT.findall(body))
                modules[module] = f"(() => {{\n{_EXPORT.sub('', body)}return {{ {exported} }};\n}})()"
        return _IMPORT.sub(r"const \1 = \2$;", source)

    own = linked(files[name])
    return "".join(f"const {module}$ = {code};\n" for module, code in modules.items()) + own

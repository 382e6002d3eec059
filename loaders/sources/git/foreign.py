"""Files that nobody in the project wrote: those that are vendored or generated."""

import re
from collections.abc import Mapping

import numpy as np

from vouchrank.loaders.tables import Mask
from vouchrank.paths.locating import unquoted
from vouchrank.paths.patterns import PathIndex, Pattern, from_gitattributes

_LINE = re.compile(r'\s*("(?:\\.|[^"\\])*"|[^\s#]\S*)(.*)')

_USUAL = {
    "linguist-vendored": Pattern(
        "",
        r"(.*/)?(vendor|vendored|_vendor|node_modules|bower_components|Pods|\.yarn"
        r"|(?i:(third|3rd)[-_]?party))/",
    ),
    "linguist-generated": Pattern(
        "",
        r"(.*/)?(_*generated_*/|(package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|go\.sum"
        r"|zz_generated[^/]*)$)"
        r"|^.*(\.lock|\.min\.(js|css)|\.(js|css)\.map|_pb2(_grpc)?\.pyi?|\.pb\.(go|cc|h)"
        r"|[._]generated\.\w+|\.[Dd]esigner\.cs|\.g\.dart)$",
    ),
}


def foreign_files(index: PathIndex, attributes: Mapping[str, str]) -> Mask:
    """By their usual names, unless a .gitattributes, given by its folder, says otherwise."""
    marked = {name: np.zeros(len(index), bool) for name in _USUAL}
    for name, pattern in _USUAL.items():
        marked[name][index.matching([pattern])] = True
    for folder in sorted(attributes, key=len):
        for line in attributes[folder].splitlines():
            glob, settings = found.groups() if (found := _LINE.match(line)) else ("", "")
            for setting in settings.split():
                name, _, value = setting.lstrip("-!").partition("=")
                if name in marked:
                    start, rest = from_gitattributes(unquoted(glob))
                    files = index.matching([Pattern(folder + start, rest)])
                    marked[name][files] = setting[0] not in "-!" and value != "false"
    return np.asarray(np.logical_or(*marked.values()))

"""Lists the public names of a source tree and its build, one fact on a line.

A parameter's line is `OWNER [PLACE] NAME`, where the place is `*` if only its name selects it. One
that may be left out ends in ` = DEFAULT`.
"""

import abc
import ast
import importlib
import inspect
import json
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Tree:
    source: Path
    build: Path

    def command(self, *arguments: str) -> str:
        return output_of(self.build / "sagitta", *arguments)

    def options(self) -> dict[str, str]:
        cache = (self.build / "CMakeCache.txt").read_text()
        return dict(re.findall(r"^(SAGITTA_\w+):(?:BOOL|STRING|PATH)=(.*)$", cache, re.M))


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def split(text: str) -> list[str]:
    """At the commas outside parentheses."""
    return [part.strip() for part in re.split(r",(?![^(]*\))", text) if part.strip()]


def c_declarations(text: str) -> Iterator[tuple[str, str]]:
    """The type and the name of each in `int64_t rings, points`."""
    first, *others = split(text)
    kind, name = re.fullmatch(r"(.*?) ?(\w+)", first).groups()
    return ((kind, each) for each in (name, *others))


def c_names(tree: Tree) -> Iterator[str]:
    header = (tree.source / "include/sagitta/sagitta.h").read_text()
    header = " ".join(re.sub(r"(?s)/\*.*?\*/|(?m:(^#|//)[^\n]*)", "", header).split())

    for name, body in re.findall(r"enum (\w+) \{(.*?)\}", header):
        value = -1
        for entry in split(body):
            constant, _, given = entry.partition(" = ")
            value = int(given, 0) if given else value + 1
            yield f"enum {name}: {constant} is {value}"

    for body, name in re.findall(r"typedef struct (?:\w+ )?\{(.*?)\} (\w+);", header):
        members = [each for line in body.split(";")[:-1] for each in c_declarations(line)]
        for place, (kind, member) in enumerate(members):
            yield f"struct {name}: member {place} is {kind} {member}"

    library = max((tree.build / "src").glob("libsagitta.*"), key=lambda path: path.stat().st_mtime)
    defined = re.findall(r" T _?(sagitta_\w+)", output_of("nm", "-g", library))
    for result, name, body in re.findall(r"(\w[\w *]*) (sagitta_\w+)\((.*?)\);", header):
        kinds = [next(c_declarations(each))[0] for each in split(body) if each != "void"]
        if name in defined:
            yield f"function {result} {name}({', '.join(kinds)})"


def fortran_declarations(text: str) -> Iterator[tuple[str, str, str]]:
    """Each entity's name, its type with its shape and intent, and its default."""
    for left, right in re.findall(
        r"^((?:integer|real|logical|character|type\(|class).*?) :: (.*)$", text, re.M
    ):
        kind, *attributes = split(left)
        intent = "".join(f", {each}" for each in attributes if each.startswith("intent"))
        dimension = "".join(each[9:] for each in attributes if each.startswith("dimension"))
        for entity in split(right):
            name, shape, default = re.fullmatch(r"(\w+)(\(.*?\))?( = .*)?", entity).groups("")
            default = " = absent" if "optional" in attributes else default
            yield name, f"{kind}{intent} :: {name}{shape or dimension}", default


def fortran_names(tree: Tree) -> Iterator[str]:
    files = sorted((tree.source / "src/bindings/fortran").iterdir())
    text = re.sub(r"!.*", "", "\n".join(path.read_text() for path in files)).lower()
    text = "\n".join(" ".join(line.split()) for line in re.sub(r"&\s*", "", text).splitlines())

    def find(pattern: str) -> tuple[str, ...]:
        found = re.search(pattern, text, re.M | re.S)
        return found.groups("") if found else ()

    def procedure(owner: str, name: str, bound: bool) -> Iterator[str]:
        start = (
            rf"^(?!end)([^\n]*?(?:subroutine|function)) {name}\(([^\n]*?)\)(?: result\((\w+)\))?$"
        )
        kind, dummies, result, body = find(start + r"(.*?)^end (?:subroutine|function)")
        declared = {name: rest for name, *rest in fortran_declarations(body)}
        yield f"{owner} is {kind}" + (f" of {declared[result][0]}" if result in declared else "")
        for place, dummy in enumerate(split(dummies)[bound:]):
            yield f"{owner} [{place}] {''.join(declared[dummy])}"

    def generic(owner: str, specifics: str, bound: bool) -> Iterator[str]:
        for name in split(specifics):
            yield from procedure(f"{owner}/{name}", name, bound)

    def derived_type(owner: str, name: str) -> Iterator[str]:
        attributes, body = find(rf"^type(,[^\n]*)? :: {name}$(.*?)^end type")
        for parent in re.findall(r"extends\((\w+)\)", attributes):
            yield from derived_type(owner, parent)
        components, _, bindings = body.partition("\ncontains\n")
        # A type with bindings is opaque: its handle and its `nopass` binding serve the module.
        if not bindings and "\nprivate\n" not in components:
            for place, (_, declaration, default) in enumerate(fortran_declarations(components)):
                yield f"{owner} [{place}] {declaration}{default}"
        for line in re.findall(r"^procedure :: (.*)$", bindings, re.M):
            for binding in split(line):
                public, _, target = binding.partition(" => ")
                yield from procedure(f"{owner}%{public}", target or public, True)
        for binding, specifics in re.findall(r"^generic :: (\w+) => (.*)$", bindings, re.M):
            yield from generic(f"{owner}%{binding}", specifics, True)

    constants = "\n".join(re.findall(r"^integer, parameter :: .*$", text, re.M))
    values = {name: value[3:] for name, _, value in fortran_declarations(constants)}
    (module,) = find(r"^module sagitta$(.*?)^end module")
    for entry in split(",".join(re.findall(r"only: (.*)", module))):
        public, _, name = entry.partition(" => ")
        name = name or public
        interfaces = find(rf"^interface {name}\nmodule procedure ([^\n]*)")
        if name in values:
            yield f"{public} is {values[name]}"
        elif find(rf"^type(,[^\n]*)? :: {name}$"):
            yield f"{public} is type"
            yield from derived_type(public, name)
        elif not interfaces:
            yield from procedure(public, name, False)
        for specifics in interfaces:
            yield from generic(public, specifics, False)


def python_parameters(owner: str, function: Callable[..., object]) -> Iterator[str]:
    parameters = inspect.signature(function).parameters.values()
    for place, each in enumerate(each for each in parameters if each.name != "self"):
        default = "" if each.default is each.empty else f" = {each.default!r}"
        name = each.name + ("/" if each.kind == each.POSITIONAL_ONLY else "")
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            default = " = any"
        yield f"{owner} [{'*' if each.kind == each.KEYWORD_ONLY else place}] {name}{default}"


def python_class(name: str, kind: type) -> Iterator[str]:
    for base in kind.__mro__[1:-1]:
        if base.__name__[0] != "_" and base is not abc.ABC:
            yield f"{name} is {base.__name__}"
    if issubclass(kind, Exception):
        return
    # A LinearMap comes only from the package's functions.
    if name != "LinearMap":
        yield from python_parameters(name, kind)
    for member in sorted(set(dir(kind)) - set(dir(tuple if issubclass(kind, tuple) else object))):
        value = getattr(kind, member)
        if not member.startswith("_") or member in ("__call__", "__matmul__"):
            yield f"{name}.{member}{'()' * callable(value)}"
            if callable(value):
                yield from python_parameters(f"{name}.{member}", value)
    own = [each for each in kind.__mro__ if each.__module__.startswith("sagitta")]
    nodes = ast.walk(ast.parse("\n".join(map(inspect.getsource, own))))
    stored = [each for each in nodes if isinstance(each, ast.Attribute)]
    for each in sorted({ast.unparse(each) for each in stored if isinstance(each.ctx, ast.Store)}):
        if re.fullmatch(r"self\.[a-z]\w*", each):
            yield name + each.removeprefix("self")


def python_names(tree: Tree) -> Iterator[str]:
    sys.path.insert(0, str(tree.build / "python"))
    package = importlib.import_module("sagitta")
    for name in [*package.__all__, "__version__"]:
        value = getattr(package, name)
        yield name
        if inspect.isclass(value):
            yield from python_class(name, value)
        elif callable(value):
            yield from python_parameters(name, value)


def flags(owner: str, usage: str) -> Iterator[str]:
    yield owner
    for place, (name, rest) in enumerate(re.findall(r"^  ([A-Z]+)\b(.*)", usage, re.M)):
        yield f"{owner} [{place}] {name}{'' if 'REQUIRED' in rest else ' = absent'}"
    for names, rest in re.findall(r"^  (-\S+)((?: \S+)*)", usage, re.M):
        words = [word for word in rest.split() if word != "REQUIRED"]
        for name in names.split(","):
            value = " VALUE" if words else ""
            yield f"{owner} [*] {name}{value}{'' if 'REQUIRED' in rest else ' = absent'}"
            for choice in words[0].split("|") if words and "|" in words[0] else ():
                if choice.islower():
                    yield f"{owner} {name} {choice}"


def usage_of(tree: Tree, *subcommand: str) -> str:
    """In the layout of CLI11 2.1. Later ones have capital headings, and align the long names."""
    usage = tree.command(*subcommand, "--help").replace("SUBCOMMANDS:", "Subcommands:")
    return re.sub(r"^(?:  (-\w,) +| {10})--", r"  \1--", usage, flags=re.M)


def command_names(tree: Tree) -> Iterator[str]:
    usage = usage_of(tree)
    yield from flags("sagitta", usage)
    for name in re.findall(r"^  (\S+)", usage.split("Subcommands:")[1].split("\n\n")[0], re.M):
        yield from flags(f"sagitta {name}", usage_of(tree, name))

    dense = ["--scalapack"] if is_on(tree.options()["SAGITTA_SCALAPACK"]) else []
    report = tree.command("bench", "--truncation", "63", "--grid", "F32", "--json", *dense)
    for key, value in json.loads(report).items():
        kind = {str: "string", dict: "object", int: "number", float: "number"}[type(value)]
        yield f"json {key} is {kind}"
        # The keys of `stages` and `flops` follow the algorithm.
        if key == "scalapack":
            yield from (f"json {key}.{inner}" for inner in value)


def is_on(value: str) -> bool:
    return value.upper() in ("1", "ON", "YES", "TRUE", "Y")


def cmake_names(tree: Tree) -> Iterator[str]:
    yield from (f"option {name}" for name in tree.options())
    for path in tree.build.glob("CMakeFiles/Export/**/sagitta-targets.cmake"):
        for name in re.findall(r"^add_library\((\S+)", path.read_text(), re.M):
            yield f"target {name}"
    yield from (f"pkg-config {path.stem}" for path in sorted(tree.build.glob("*.pc")))


LISTS = {
    "c": c_names,
    "fortran": fortran_names,
    "python": python_names,
    "command": command_names,
    "cmake": cmake_names,
}


def breaks(released: list[str], present: list[str]) -> list[str]:
    """What a release's callers would miss, and the parameters that they would have to add."""
    kept = {*present, *(line.partition(" = ")[0] for line in present)}
    owners = {line.partition(" [")[0].partition(" is ")[0].removesuffix("()") for line in released}
    required = [line for line in present if " [" in line and " = " not in line]
    return [f"gone or changed: {line}" for line in released if line not in kept] + [
        f"now required: {line}"
        for line in required
        if line.partition(" [")[0] in owners and line not in released
    ]

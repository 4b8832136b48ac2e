"""Finds the product's regular expressions, and looks for texts on which one takes more than linear time."""

import ast
import gc
import re
from collections import defaultdict
from dataclasses import fields, is_dataclass
from importlib import import_module
from pathlib import Path
from re import _parser
from time import thread_time

from bot.readers.patterns import LazyPattern
from bot.readers.tables.columns import Column
from rules.text_columns import Shape

ROOT = Path(__file__).parents[2]
_METHODS = {"compile", "match", "fullmatch", "search", "sub", "subn", "split", "findall", "finditer"}
_ANCHORED = {"match", "fullmatch"}
_LETTERS = "1a A,.-\n中一、(X0"
_END = "\x00\n\x00"  # at which most patterns fail, and try again
_LENGTH = 2000
_SLOW_SECONDS = 0.0005  # most linear patterns take a tenth of this
_SURE_SECONDS = 0.1  # too long to be chance, so it is not measured again
_MOST_GROWTH = 9  # for four times the text: linear is 4, and quadratic 16


def _modules():
    for path in sorted([*ROOT.glob("bot/**/*.py"), *ROOT.glob("rules/**/*.py")]):
        text = path.read_text("utf-8")
        if re.search(r"^ *(import re$|from re )|shaped=|lazy_pattern", text, re.MULTILINE):
            name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
            yield import_module(name), ast.parse(text)


def _within(value, depth=0):
    if isinstance(value, re.Pattern):
        yield value
    elif isinstance(value, LazyPattern):
        yield re.compile(value.pattern, value.flags)
    elif depth < 4 and isinstance(value, dict | list | tuple | set | frozenset):
        for each in [*value, *value.values()] if isinstance(value, dict) else value:
            yield from _within(each, depth + 1)
    elif is_dataclass(value) and not isinstance(value, type):
        yield from _within([getattr(value, each.name, None) for each in fields(value)], depth + 1)


def _uses(nodes, name):
    """The methods called on a pattern. One that is passed around may be searched."""
    named = [each for each in nodes if isinstance(each, ast.Name) and each.id == name]
    called = [each.attr for each in nodes if isinstance(each, ast.Attribute) and each.value in named]
    return {*called, *(["search"] if len(called) < len(named) - 1 or not called else [])}


class _Scope(dict):
    """A module's names. What a function fills in as it runs is stood in for by a word."""

    def __missing__(self, name):
        return __builtins__.get(name, "word")


def _written_in_place(call, module):
    flags = [each.value for each in call.keywords if each.arg == "flags"]
    flags += call.args[1:2] if call.func.attr == "compile" else []
    source, *flags = (
        eval(compile(ast.Expression(each), "", "eval"), dict(vars(module)), _Scope(vars(module)))
        for each in (call.args[0], *flags)
    )
    return re.compile(source, *flags)


def _shapes_of_columns():
    gc.unfreeze()  # frozen objects are not listed
    columns = [each for each in gc.get_objects() if type(each) is Column]
    cells = {("a Shape", each.pattern): {"match"} for each in gc.get_objects() if type(each) is Shape}
    gc.freeze()
    shapes = ((each.key, shape) for each in columns for shape in (each.shaped, each.loosely_shaped) if shape)
    return cells | {(f"the column {key}", re.compile(shape)): {"fullmatch"} for key, shape in shapes}


def every_pattern():
    """By place and method; and the modules of those that are put together from more than words."""
    found, unread = {}, set()
    for module, tree in _modules():
        nodes = list(ast.walk(tree))
        for name, value in vars(module).items():
            for pattern in _within(value) if not name.startswith("__") else ():
                found[f"{module.__name__}.{name}", pattern] = _uses(nodes, name)
        assigned = {
            id(node)
            for each in tree.body
            if isinstance(each, ast.Assign | ast.AnnAssign)
            for node in ast.walk(each)
        }
        for call in nodes:
            func = getattr(call, "func", None)
            if getattr(getattr(func, "value", None), "id", "") != "re" or func.attr not in _METHODS:
                continue
            if func.attr == "compile" and id(call) in assigned:
                continue
            try:
                pattern = _written_in_place(call, module)
            except (AttributeError, LookupError, NameError, TypeError, re.error):
                unread.add(module.__name__)
            else:
                found[f"{module.__name__}:{call.lineno}", pattern] = {func.attr}
    found |= _shapes_of_columns()
    methods, places = defaultdict(set), {}
    for (place, pattern), uses in found.items():
        methods[pattern] |= {each if each in _ANCHORED else "finditer" for each in uses & _METHODS}
        places.setdefault(pattern, place)
    return [(places[each], each, method) for each in methods for method in sorted(methods[each])], unread


def _letters(op, argument, flags):
    """A few that one position of a pattern accepts."""
    if op is _parser.LITERAL:
        return [chr(argument)]
    named = [
        chr(value if kind is _parser.LITERAL else value[0])
        for kind, value in (argument if op is _parser.IN else ())
        if kind in (_parser.LITERAL, _parser.RANGE)
    ]
    one = re._compiler.compile(_parser.SubPattern(_parser.State(), [(op, argument)]), flags)
    return list(dict.fromkeys(filter(one.match, [*named[:4], *_LETTERS])))[:8] or ["?"]


def _walk(nodes, before, pumps, flags):
    """Returns a text that matches, and notes each unbounded repeat's texts with what leads up to it."""
    text = ""
    for op, argument in nodes:
        if op in (_parser.LITERAL, _parser.NOT_LITERAL, _parser.IN, _parser.ANY):
            text += _letters(op, argument, flags)[0]
        elif op is _parser.BRANCH:
            ways = [_walk(each, before + text, pumps, flags) for each in argument[1]]
            text += ways[0]
        elif op in (_parser.SUBPATTERN, _parser.ATOMIC_GROUP):
            text += _walk(argument[-1] if op is _parser.SUBPATTERN else argument, before + text, pumps, flags)
        elif op in (_parser.ASSERT, _parser.ASSERT_NOT):
            _walk(argument[1], before + text, pumps, flags)
        elif op in (_parser.MAX_REPEAT, _parser.MIN_REPEAT, _parser.POSSESSIVE_REPEAT):
            least, most, inner = argument
            once = _walk(inner, before + text, pumps, flags)
            if most > 200:
                single = len(inner) == 1 and inner[0][0] in (_parser.IN, _parser.ANY, _parser.NOT_LITERAL)
                for each in _letters(*inner[0], flags) if single else [once]:
                    pumps |= {(before + text, each), ("", before + text + each), ("", before + text)}
                    pumps.add(("", each))
            text += once * least
    return text


def _seconds(pattern, method, text, times=1):
    text = text.encode() if isinstance(pattern.pattern, bytes) else text
    taken = []
    for _ in range(times):
        began = thread_time()
        pattern.findall(text) if method == "finditer" else getattr(pattern, method)(text)
        taken.append(thread_time() - began)
    return min(taken)


def _grows_fast(pattern, method, text, longer):
    for _ in range(4):
        long, short = _seconds(pattern, method, longer), _seconds(pattern, method, text)
        if long <= _MOST_GROWTH * short:
            return False
        if long > _SURE_SECONDS:
            break
    return True


def slow_text(pattern, method):
    """What to repeat, and after what, to make it slow. None if nothing that was tried does."""
    pumps = set()
    flags = pattern.flags & (re.ASCII | re.IGNORECASE | re.DOTALL)
    _walk(_parser.parse(pattern.pattern, pattern.flags), "", pumps, flags)
    for before, repeated in sorted(each for each in pumps if each[1]):
        # A short one first, so that an exponential pattern is caught before it hangs.
        for length in (20, _LENGTH):
            text, longer = (before + repeated * (n // len(repeated) + 1) + _END for n in (length, 4 * length))
            if _seconds(pattern, method, text) < _SLOW_SECONDS:
                continue
            if length == 20 and _seconds(pattern, method, text, 3) > 10 * _SLOW_SECONDS:
                return before, repeated
            # A bounded repeat grows fast until its bound, so only the longest texts show the growth.
            if length == _LENGTH and _grows_fast(pattern, method, text, longer):
                return before, repeated
    return None

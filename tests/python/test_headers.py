"""What the Python package declares, against the C headers.

It writes the declarations as C++, whose templates can compare types apart from `const`.
"""

import ctypes
import enum
import re
import subprocess
import unittest
from unittest import mock

from binding import SOURCE, sensorhal
from sensorhal import _c

PREAMBLE = """
#include <sensorhal.h>
#include <sensorhal/mecom.h>
#include <sensorhal/msp.h>
#include <type_traits>

// A type as ctypes sees it: without const, and with an int for an enum.
template <class T> struct Plain {
    static_assert(!std::is_enum_v<T> || sizeof(std::conditional_t<std::is_enum_v<T>, T, int>) == 4);
    using type = std::conditional_t<std::is_enum_v<T>, int, T>;
};
template <class T> using plain = typename Plain<std::remove_const_t<T>>::type;
template <class T> struct Plain<T *> { using type = plain<T> *; };
template <class R, class... A> struct Plain<R(A...)> { using type = plain<R>(plain<A>...); };
template <class T> using same = T;
template <class C, class Python> constexpr bool fits = std::is_same_v<plain<C>, Python>;
"""

SIMPLE = {"?": "bool", "c": "char", "d": "double", "i": "int", "I": "unsigned", "l": "long",
          "L": "unsigned long", "q": "long long", "Q": "unsigned long long", "z": "char *",
          "P": "void *"}


def c_name(kind):
    return "sensorhal" + re.sub("[A-Z]", lambda letter: "_" + letter[0].lower(), kind.__name__)


def signature(result, arguments):
    return f"same<{spell(result)}({', '.join(map(spell, arguments))})>"


def spell(kind):
    if kind is None:
        return "void"
    if issubclass(kind, ctypes.Structure):
        return c_name(kind)
    if issubclass(kind, ctypes.c_void_p) and kind is not ctypes.c_void_p:
        return f"{c_name(kind)} *"
    if issubclass(kind, ctypes.Array):
        return f"same<{spell(kind._type_)}[{kind._length_}]>"
    if hasattr(kind, "_argtypes_"):
        return f"{signature(kind._restype_, kind._argtypes_)} *"
    return SIMPLE[kind._type_] if isinstance(kind._type_, str) else f"{spell(kind._type_)} *"


def claims():
    for name, function in _c.functions.items():
        yield f"fits<decltype(sensorhal_{name}), {signature(function.restype, function.argtypes)}>"
    for name, value in vars(_c).items():
        if name.isupper() and isinstance(value, int):
            yield f"SENSORHAL_{name} == {value}"
        elif isinstance(value, type) and ctypes.Structure in value.__bases__:
            yield f"sizeof({c_name(value)}) == {ctypes.sizeof(value)}"
            for field, kind in value._fields_:
                if field != "reserved":
                    yield f"offsetof({c_name(value)}, {field}) == {getattr(value, field).offset}"
                    yield f"fits<decltype({c_name(value)}::{field}), {spell(kind)}>"
    for constants, _ in enums():
        yield from (f"SENSORHAL_{name} == {value}" for name, value in constants.items())


def enums():
    """Yields each one's constants, and whether the package has to know all that C has."""
    for kind, prefix in _c.enums.items():
        yield ({prefix + name: member.value for name, member in kind.__members__.items()},
               not issubclass(kind, enum.Flag))
    words = {status: re.sub("Resource|Error", "", kind.__name__)
             for status, kind in sensorhal.errors.BY_STATUS.items()}
    yield {"OK": 0, **{"E" + re.sub("(?=[A-Z])", "_", word).upper(): status
                       for status, word in words.items()}}, True


def complaints():
    lines = [PREAMBLE, *(f'static_assert({claim}, "{claim}");' for claim in claims())]
    for names in (list(constants) for constants, whole in enums() if whole):
        cases = "".join(f"case SENSORHAL_{name}: " for name in names)
        lines += [f"void know(decltype(SENSORHAL_{names[0]}) x) {{ switch (x) {{ {cases}; }} }}"]
    done = subprocess.run(["c++", "-std=c++17", "-fsyntax-only", "-Werror=switch",
                           f"-I{SOURCE}/lib/include", "-xc++", "-"],
                          input="\n".join(lines), capture_output=True, encoding="utf-8")
    return done.stderr if done.returncode else ""


class Headers(unittest.TestCase):
    def test_the_declarations_fit(self):
        self.assertEqual(complaints(), "")

    def test_each_kind_of_drift_shows(self):
        class Sample(ctypes.Structure):
            _fields_ = [(name, ctypes.c_int32 if name == "age_ms" else kind)
                        for name, kind in _c.Sample._fields_]

        narrow = mock.Mock(restype=None, argtypes=[_c.Bus, ctypes.c_int32])
        other_handle = mock.Mock(restype=None, argtypes=[_c.Device])
        with mock.patch.multiple(_c, Sample=Sample, POINTS=321), \
                mock.patch.dict(_c.functions, bus_set_timeout=narrow, bus_close=other_handle), \
                mock.patch.dict(sensorhal.errors.BY_STATUS):
            del sensorhal.errors.BY_STATUS[sensorhal.BusyError.status]
            text = complaints()
        for name in "age_ms", "SENSORHAL_POINTS", "bus_set_timeout", "bus_close", "E_BUSY":
            self.assertIn(name, text)

"""The library's functions as the translator sees them: what each takes and gives. `runtime.functions` computes them."""

from dataclasses import dataclass, replace

from .kinds import Type

INTEGER, REAL, DOUBLE, COMPLEX, DOUBLE_COMPLEX, LOGICAL, CHARACTER = (type_ for type_ in Type if not type_.is_short)
REALS = (REAL, DOUBLE)
COMPLEXES = (COMPLEX, DOUBLE_COMPLEX)
ORDERED = (INTEGER, *REALS)
NUMBERS = (*ORDERED, *COMPLEXES)
MANY = 500


@dataclass(frozen=True, kw_only=True)
class Intrinsic:
    """The arguments are brought to one type, `operation` is applied, and its result is converted."""

    operation: str | None = None  # a conversion has none
    takes: tuple[Type, ...]
    older: tuple[Type, ...] = ()  # those that FORTRAN G took too. The others make it a generic function
    fewest: int = 1  # arguments
    most: int = 1
    works_in: Type | None = None  # if not in the arguments' own type
    gives: Type | None = None  # if not what the operation gives


def generic(operation: str, takes: tuple[Type, ...], fewest: int = 1, most: int = 1) -> Intrinsic:
    return Intrinsic(operation=operation, takes=takes, fewest=fewest, most=max(fewest, most))


# Each generic name, with its specific names by their argument's type.
FAMILIES = {
    "ABS": (
        generic("abs", NUMBERS),
        {"IABS": INTEGER, "ABS": REAL, "DABS": DOUBLE, "CABS": COMPLEX, "CDABS": DOUBLE_COMPLEX},
    ),
    "MOD": (generic("mod", ORDERED, 2), {"MOD": INTEGER, "AMOD": REAL, "DMOD": DOUBLE}),
    "SIGN": (generic("sign", ORDERED, 2), {"ISIGN": INTEGER, "SIGN": REAL, "DSIGN": DOUBLE}),
    "DIM": (generic("dim", ORDERED, 2), {"IDIM": INTEGER, "DIM": REAL, "DDIM": DOUBLE}),
    "MAX": (generic("max", ORDERED, 2, MANY), {"MAX0": INTEGER, "AMAX1": REAL, "DMAX1": DOUBLE}),
    "MIN": (generic("min", ORDERED, 2, MANY), {"MIN0": INTEGER, "AMIN1": REAL, "DMIN1": DOUBLE}),
    "AINT": (generic("aint", REALS), {"AINT": REAL, "DINT": DOUBLE}),
    "ANINT": (generic("anint", REALS), {"DNINT": DOUBLE}),
    "SQRT": (
        generic("sqrt", REALS + COMPLEXES),
        {"SQRT": REAL, "DSQRT": DOUBLE, "CSQRT": COMPLEX, "CDSQRT": DOUBLE_COMPLEX},
    ),
    "EXP": (
        generic("exp", REALS + COMPLEXES),
        {"EXP": REAL, "DEXP": DOUBLE, "CEXP": COMPLEX, "CDEXP": DOUBLE_COMPLEX},
    ),
    "LOG": (
        generic("log", REALS + COMPLEXES),
        {"ALOG": REAL, "DLOG": DOUBLE, "CLOG": COMPLEX, "CDLOG": DOUBLE_COMPLEX},
    ),
    "LOG10": (generic("log10", REALS), {"ALOG10": REAL, "DLOG10": DOUBLE}),
    "SIN": (
        generic("sin", REALS + COMPLEXES),
        {"SIN": REAL, "DSIN": DOUBLE, "CSIN": COMPLEX, "CDSIN": DOUBLE_COMPLEX},
    ),
    "COS": (
        generic("cos", REALS + COMPLEXES),
        {"COS": REAL, "DCOS": DOUBLE, "CCOS": COMPLEX, "CDCOS": DOUBLE_COMPLEX},
    ),
    "TAN": (generic("tan", REALS), {"TAN": REAL, "DTAN": DOUBLE}),
    "ASIN": (generic("asin", REALS), {"ARSIN": REAL, "DARSIN": DOUBLE, "DASIN": DOUBLE}),
    "ACOS": (generic("acos", REALS), {"ARCOS": REAL, "DARCOS": DOUBLE, "DACOS": DOUBLE}),
    "ATAN": (generic("atan", REALS), {"ATAN": REAL, "DATAN": DOUBLE}),
    "ATAN2": (generic("atan2", REALS, 2), {"ATAN2": REAL, "DATAN2": DOUBLE}),
    "SINH": (generic("sinh", REALS), {"SINH": REAL, "DSINH": DOUBLE}),
    "COSH": (generic("cosh", REALS), {"COSH": REAL, "DCOSH": DOUBLE}),
    "TANH": (generic("tanh", REALS), {"TANH": REAL, "DTANH": DOUBLE}),
    "ERF": (generic("erf", REALS), {"ERF": REAL, "DERF": DOUBLE}),
    "ERFC": (generic("erfc", REALS), {"ERFC": REAL, "DERFC": DOUBLE}),
    "GAMMA": (generic("gamma", REALS), {"GAMMA": REAL, "DGAMMA": DOUBLE}),
    "ALGAMA": (generic("log_gamma", REALS), {"ALGAMA": REAL, "DLGAMA": DOUBLE}),
    "CONJG": (generic("conjugate", COMPLEXES), {"CONJG": COMPLEX, "DCONJG": DOUBLE_COMPLEX}),
    "AIMAG": (generic("imag", COMPLEXES), {"AIMAG": COMPLEX, "DIMAG": DOUBLE_COMPLEX}),
}
NEW_IN_77 = ("DDIM", "DINT", "DNINT", "DASIN", "DACOS")  # of those specific names


def members_of_families() -> dict[str, Intrinsic]:
    members = {}
    for generic_name, (function, specific_types) in FAMILIES.items():
        members[generic_name] = function
        for name, type_ in specific_types.items():
            takes = function.takes if name == generic_name else (type_,)
            members[name] = replace(function, takes=takes, older=() if name in NEW_IN_77 else (type_,))
    return members


INTRINSICS = members_of_families()
INTRINSICS |= {
    "AMAX0": replace(INTRINSICS["MAX0"], gives=REAL),
    "AMIN0": replace(INTRINSICS["MIN0"], gives=REAL),
    "MAX1": replace(INTRINSICS["AMAX1"], gives=INTEGER),
    "MIN1": replace(INTRINSICS["AMIN1"], gives=INTEGER),
    "NINT": replace(INTRINSICS["ANINT"], gives=INTEGER),
    "IDNINT": replace(INTRINSICS["DNINT"], gives=INTEGER),
    "DPROD": Intrinsic(operation="product", takes=(REAL,), fewest=2, most=2, works_in=DOUBLE),
    # Conversions
    "INT": Intrinsic(takes=NUMBERS, older=(REAL,), gives=INTEGER),
    "IFIX": Intrinsic(takes=(REAL,), older=(REAL,), gives=INTEGER),
    "IDINT": Intrinsic(takes=(DOUBLE,), older=(DOUBLE,), gives=INTEGER),
    "REAL": Intrinsic(takes=NUMBERS, older=COMPLEXES, gives=REAL),
    "FLOAT": Intrinsic(takes=(INTEGER,), older=(INTEGER,), gives=REAL),
    "SNGL": Intrinsic(takes=(DOUBLE, REAL), older=REALS, gives=REAL),
    "DBLE": Intrinsic(takes=NUMBERS, older=(REAL,), gives=DOUBLE),
    "DFLOAT": Intrinsic(takes=(INTEGER,), older=(INTEGER,), gives=DOUBLE),
    "DREAL": Intrinsic(takes=(DOUBLE_COMPLEX,), older=COMPLEXES, gives=DOUBLE),
    "CMPLX": Intrinsic(operation="pair", takes=NUMBERS, older=(REAL,), most=2, works_in=REAL, gives=COMPLEX),
    "DCMPLX": Intrinsic(operation="pair", takes=NUMBERS, older=REALS, most=2, works_in=DOUBLE, gives=DOUBLE_COMPLEX),
    # CHARACTER
    "LEN": generic("len", (CHARACTER,)),
    "INDEX": generic("index", (CHARACTER,), 2),
    "ICHAR": generic("code", (CHARACTER,)),
    "CHAR": generic("character", (INTEGER,)),
    "LGE": generic("lge", (CHARACTER,), 2),
    "LGT": generic("lgt", (CHARACTER,), 2),
    "LLE": generic("lle", (CHARACTER,), 2),
    "LLT": generic("llt", (CHARACTER,), 2),
}

# FORTRAN II's names, each with the later one. They end in F, and start with X if the result is an integer.
FORTRAN_II_NAMES = {
    **{f"{name}F": name for name in ("ABS", "SIGN", "DIM", "FLOAT", "SQRT", "EXP", "LOG", "LOG10")},
    **{f"{name}F": name for name in ("SIN", "COS", "TAN", "ASIN", "ACOS", "ATAN", "ATAN2", "SINH", "COSH", "TANH")},
    "XABSF": "IABS",
    "XSIGNF": "ISIGN",
    "XDIMF": "IDIM",
    "XFIXF": "IFIX",
    "INTF": "AINT",
    "XINTF": "INT",
    "MODF": "AMOD",
    "XMODF": "MOD",
    "MAX0F": "AMAX0",
    "MAX1F": "AMAX1",
    "XMAX0F": "MAX0",
    "XMAX1F": "MAX1",
    "MIN0F": "AMIN0",
    "MIN1F": "AMIN1",
    "XMIN0F": "MIN0",
    "XMIN1F": "MIN1",
}
INTRINSICS |= {
    old: replace(INTRINSICS[new], older=INTRINSICS[new].older or (REAL,)) for old, new in FORTRAN_II_NAMES.items()
}

# No standard reserves these names, so a program's own function of such a name is used in every dialect.
NOT_STANDARD = {"ERF", "DERF", "ERFC", "DERFC", "GAMMA", "DGAMMA", "ALGAMA", "DLGAMA", *FORTRAN_II_NAMES}


def type_given_by(operation: str, operands: Type) -> Type:
    """The type of an operation's result."""
    match operation:
        case "abs" | "imag":
            return operands.part
        case "pair":
            return DOUBLE_COMPLEX if operands is DOUBLE else COMPLEX
        case "len" | "index" | "code":
            return INTEGER
        case "character":
            return CHARACTER
        case "lge" | "lgt" | "lle" | "llt":
            return LOGICAL
    return operands

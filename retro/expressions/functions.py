"""The functions that an equation may call, as ALGOL, FORTRAN, C and NumPy spell them."""

# Each function, with its other spellings. None of these can name an unknown or a constant.
RESERVED = {
    "sqrt": ("dsqrt", "sqrtf", "√"),
    "exp": ("dexp", "expf"),
    "ln": ("log", "alog", "dlog", "logf"),
    "log10": ("alog10", "dlog10"),
    "sin": ("dsin", "sinf"),
    "cos": ("dcos", "cosf"),
    "tan": ("dtan",),
    "atan": ("arctan", "datan", "atanf"),
    "abs": ("dabs", "absf", "fabs"),
}
# These are functions only before a bracket, so that max or sign can still name an unknown or a constant.
UNRESERVED = {
    "sinh": ("dsinh",),
    "cosh": ("dcosh",),
    "tanh": ("dtanh",),
    "asin": ("arcsin", "dasin"),
    "acos": ("arccos", "dacos"),
    "atan2": ("arctan2", "datan2"),
    "asinh": ("arcsinh", "dasinh"),
    "acosh": ("arccosh", "dacosh"),
    "atanh": ("arctanh", "datanh"),
    "min": ("minimum", "fmin", "amin1", "dmin1"),
    "max": ("maximum", "fmax", "amax1", "dmax1"),
    "sign": ("sgn",),
    "abs": ("absolute",),
    "hypot": (),
    "pow": ("power",),
}
OF_TWO = ("atan2", "hypot", "pow")
OF_TWO_OR_MORE = ("min", "max")


def by_spelling(functions: dict[str, tuple[str, ...]]) -> dict[str, str]:
    """From each spelling to the function that it stands for."""
    return {spelling: name for name, others in functions.items() for spelling in (name, *others)}


FUNCTIONS = by_spelling(RESERVED)
CALLABLE = FUNCTIONS | by_spelling(UNRESERVED)

"""Two programs for the benchmark, each in ALGOL and as the same loops in Python. Each gives one real."""

from collections.abc import Callable
from typing import NamedTuple

from ..machines import Context, Number

GAUSS = """begin
  integer i, j, k, n; real m; array a[1:40, 1:41], x[1:40];
  n := 40;
  for i := 1 step 1 until n do for j := 1 step 1 until n + 1 do a[i, j] := if i = j then n else 1/(i + j);
  for k := 1 step 1 until n - 1 do for i := k + 1 step 1 until n do
  begin
    m := a[i, k]/a[k, k];
    for j := k step 1 until n + 1 do a[i, j] := a[i, j] - m × a[k, j]
  end;
  for i := n step -1 until 1 do
  begin
    m := a[i, n + 1];
    for j := i + 1 step 1 until n do m := m - a[i, j] × x[j];
    x[i] := m/a[i, i]
  end;
  outreal(1, x[1])
end"""

RUNGE_KUTTA = """begin
  real procedure f(t, y); value t, y; real t, y; f := t - y × y;
  integer i; real t, y, h, k1, k2, k3, k4;
  t := 0; y := 1; h := 1/1024;
  for i := 1 step 1 until 3000 do
  begin
    k1 := f(t, y); k2 := f(t + h/2, y + h × k1/2); k3 := f(t + h/2, y + h × k2/2); k4 := f(t + h, y + h × k3);
    y := y + h × (k1 + 2 × k2 + 2 × k3 + k4)/6; t := t + h
  end;
  outreal(1, y)
end"""


def gauss(ctx: Context) -> Number:
    n = 40
    a = [[ctx.mpf(n) if i == j else ctx.one / (i + j + 2) for j in range(n + 1)] for i in range(n)]
    for k in range(n - 1):
        for i in range(k + 1, n):
            m = a[i][k] / a[k][k]
            for j in range(k, n + 1):
                a[i][j] = a[i][j] - m * a[k][j]
    x = [ctx.zero] * n
    for i in reversed(range(n)):
        m = a[i][n]
        for j in range(i + 1, n):
            m = m - a[i][j] * x[j]
        x[i] = m / a[i][i]
    return x[0]


def runge_kutta(ctx: Context) -> Number:
    def f(t: Number, y: Number) -> Number:
        return t - y * y

    t, y, h = ctx.zero, ctx.one, ctx.one / 1024
    for _ in range(3000):
        k1 = f(t, y)
        k2 = f(t + h / 2, y + h * k1 / 2)
        k3 = f(t + h / 2, y + h * k2 / 2)
        k4 = f(t + h, y + h * k3)
        y, t = y + h * (k1 + 2 * k2 + 2 * k3 + k4) / 6, t + h
    return y


class Workload(NamedTuple):
    text: str
    in_python: Callable[[Context], Number]


WORKLOADS = {
    "Gaussian elimination": Workload(GAUSS, gauss),
    "Runge-Kutta": Workload(RUNGE_KUTTA, runge_kutta),
}

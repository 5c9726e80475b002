import math

import pytest
from importers.imported_fields import assert_field, exact, loaded, ranges, values

from reportgen.errors import InputError
from reportgen.model.language.plain import plain


@pytest.fixture
def ode(tmp_path):
    return lambda text: loaded(tmp_path, text, "m.ode")


@pytest.mark.parametrize(
    ("text", "field", "parameters"),
    [
        ("par Km=2\nx'=KM-X", {"x": "2 - x"}, "Km"),
        ("dy/dt = x-y\nx'=1-x", {"y": "x - y", "x": "1 - x"}, ""),
        ("par a=1,b=.5\np c=2. k=3e-2\nparams h\nx'=a+b*x+c*k+h", {"x": "53/50 + x/2"}, "a b c h k"),
        ("p=4\nd = 2\npar1=3\ni'=-i*p*d*par1", {"i": "-24*i"}, ""),
        ("number n=2\npar a=1,b=4\n!q=a/b\nx'=q*x^n", {"x": "x^2/4"}, "a b"),
        ("x'=-flux\nhalf=a*x/2\nflux=2*half\npar a=3", {"x": "-3*x"}, "a"),
        ("x'=sat(k,x)\nsat(x,k)=x/(k+x)\npar k=2", {"x": "2/(x + 2)"}, "k"),
        ("f(u)=u+k\ng(k)=f(2*k)\nx'=g(x)\npar k=5", {"x": "2*x + 5"}, "k"),
        ("z=2*x\naux z=z\naux T.N=heav(t)\nlate=t\nx'=z", {"x": "2*x"}, ""),
        ("par phi=2\n@ phi=30\nb x-x'\nx'=phi", {"x": "2"}, "phi"),
        ("# y'=1\n\" {a=0} note\npar a=1 # b=2\nx'=a", {"x": "1"}, "a"),
        ("x'=1+\\\n  x\nd\ny'=t", {"x": "1 + x"}, ""),
        ("x'=1\r\nDONE\r\nwiener w", {"x": "1"}, ""),
        ("x'=x**2\ny'=-y^2\nz'=z^2^3", {"x": "x^2", "y": "-(y^2)", "z": "z^6"}, ""),
        ("x'=1/x/2*x-(x-1)-(-x)*(-2)", {"x": "3/2 - 3*x"}, ""),
        ("x'=ln(x)+LOG(x)+log10(x)+cosh(x)", {"x": "2*log(x) + log(x)/log(10) + cosh(x)"}, ""),
        ("par e=2\nx'=e*Pi*abs(-e)", {"x": "4*pi"}, "e"),
        ("par k=2\nu[1..2]'=-k*u[j]+[j]", {"u1": "1 - 2*u1", "u2": "2 - 2*u2"}, "k"),
        ("u0=1\n%[1..2]\nu[j]'=u[j-1]\nv[j]'=u[2]\n%", {"u1": "1", "v1": "u2", "u2": "u1", "v2": "u2"}, ""),
        ("par or=1,det=2,det_1=3,_k=4\ntitle'=or+det*det_1*_k", {"title_1": "25"}, "det_1 det_2 k or_1"),
    ],
)
def test_forms(ode, text, field, parameters):
    model = ode(text)
    assert_field(model, **field)
    assert (model.system.parameters, model.warnings) == (tuple(parameters.split()), ())


@pytest.mark.parametrize("name", ["asin", "acos", "asinh", "atanh"])
def test_rewritten_functions(ode, name):
    value = exact(plain(ode(f"x'={name}(-.3)").system.equations["x"]))
    assert float(value) == pytest.approx(getattr(math, name)(-0.3))


def test_values_and_sets_are_examples(ode):
    model = ode(
        "init x=1\ni Y=2\nz(0)=.1\nx'=a\ny'=b\nz'=0\nw'=0\npar a=1,b=2\n@ total=5\nset fast {A=9,x=3,dt=.1}"
    )
    assert [each.starts for each in model.examples] == [((1, 2, 0.1, 0),), ((3, 2, 0.1, 0),)]
    assert (model.examples[1].name, values(model, 1)) == ("fast", {"a": 9, "b": 2})
    assert (model.examples[1].place.endswith("m.ode:10"), model.examples[0].duration) == (True, 5)


def test_ranges_admit_the_values(ode):
    model = ode(
        "par a=1,b=-1,c=0,f=0,g=1\nset s {f=1,g=-1}\ninit z=-1\n"
        "x'=a*(1-x)-b*y+f\ny'=y*(c-x)+1+tanh(v)\nz'=-z\nv'=g\nw'=v"
    )
    half, real = "[0, inf)", "(-inf, inf)"
    assert ranges(model) == {
        **{"x": half, "y": half, "z": real, "v": real, "w": real},
        **{"a": "(0, inf)", "b": "(-inf, 0)", "c": real, "f": half, "g": real},
    }


def test_inclusion(ode, tmp_path):
    (tmp_path / "rates.ode").write_text("par a=2\nf=a*x\ng=heav(x)\n#done\n")
    assert_field(ode("#include rates.ode\nx'=f"), x="2*x")
    with pytest.raises(InputError, match=r"rates\.ode:3: heav"):
        ode("#include rates.ode\nx'=g")


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("y'=sin(t)", "time t"),
        ("y'=delay(x,1)", "delay"),
        ("wiener w", "wiener"),
        ("global 1 x-2 {x=0}", "global"),
        ("0=x-y^3", "algebraic"),
        ("y(t+1)=2*y", "map"),
        ("y'=int{exp(-t)#y}", "int{"),
        ("y(t)=1+int{y}", "int{"),
        ("markov z 2", "markov"),
        ("table f f.tab", "table"),
        ("@ meth=discrete", "meth=discrete"),
        ("set s {METH=d}", "meth=discrete"),
        ("y'=heav(x-1)", "heav"),
        ("y'=if(x>1)then(1)else(2)", "if("),
        ("y'=max(x,0)", "max(...) of a state"),
        ("a=b\nb=x\ny'=a", "forward reference: a uses b"),
        ("a=f(1)\nb=x\nf(u)=u*b\ny'=a", "forward reference: a uses b"),
        ("f(u)=f(u)\ny'=f(y)", "depends on itself"),
        ("!q=x\ny'=q", "derived parameter"),
        ("y'=k", "k is not declared"),
        ("par X=1", "already declared"),
        ("par a=1/2", "decimal number"),
        ("par a=0,5", "'5' is not a name"),
        ("init z=1", "not a state"),
        ("y'=2y", "from 'y' on"),
        ("y'=(y", "stops short"),
        ("y'=y^2000", "power above"),
        ("#include absent.ode", "absent.ode"),
        ("#include m.ode", "includes itself"),
        ("%[1..2]", "never closed"),
    ],
)
def test_refusals_name_the_form_and_the_line(ode, line, named):
    with pytest.raises(InputError, match=r"m\.ode:2: ") as caught:
        ode(f"x'=-x\n{line}")
    assert named in str(caught.value).split("\n")[0]

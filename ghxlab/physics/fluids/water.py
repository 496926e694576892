"""Properties of liquid water from 0 to 200 °C, from the formulations of the IAPWS.

Density and heat capacity follow IAPWS-IF97, viscosity follows IAPWS R12-08, and conductivity follows IAPWS R15-11.
They are computed once, every 0.1 K, and then interpolated.

The pressure is 1 atm up to 100 °C and then rises to 5 bar at 150 °C and 16 bar at 200 °C, so that the water stays
liquid. Another 10 bar would change no property by more than 0.2 %.
"""

from functools import cache

import numpy as np
from numpy.polynomial.polynomial import polyval, polyval2d

from ghxlab.arrays import FloatArray, Floats, floats

LOWEST, HIGHEST = 0.0, 200.0  # °C

_CRITICAL_TEMPERATURE = 647.096  # K
_CRITICAL_DENSITY = 322.0  # kg/m³
_GAS_CONSTANT = 461.526  # J/(kg K)

# IAPWS-IF97, region 1: the exponents I and J and the coefficient n of the Gibbs energy.
# fmt: off
_GIBBS = np.array([
    (0, -2, 0.14632971213167), (0, -1, -0.84548187169114), (0, 0, -3.756360367204),
    (0, 1, 3.3855169168385), (0, 2, -0.95791963387872), (0, 3, 0.15772038513228),
    (0, 4, -0.016616417199501), (0, 5, 8.1214629983568e-4), (1, -9, 2.8319080123804e-4),
    (1, -7, -6.0706301565874e-4), (1, -1, -0.018990068218419), (1, 0, -0.032529748770505),
    (1, 1, -0.021841717175414), (1, 3, -5.283835796993e-5), (2, -3, -4.7184321073267e-4),
    (2, 0, -3.0001780793026e-4), (2, 1, 4.7661393906987e-5), (2, 3, -4.4141845330846e-6),
    (2, 17, -7.2694996297594e-16), (3, -4, -3.1679644845054e-5), (3, 0, -2.8270797985312e-6),
    (3, 6, -8.5205128120103e-10), (4, -5, -2.2425281908e-6), (4, -2, -6.5171222895601e-7),
    (4, 10, -1.4341729937924e-13), (5, -8, -4.0516996860117e-7), (8, -11, -1.2734301741641e-9),
    (8, -6, -1.7424871230634e-10), (21, -29, -6.8762131295531e-19), (23, -31, 1.4478307828521e-20),
    (29, -38, 2.6335781662795e-23), (30, -39, -1.1947622640071e-23), (31, -40, 1.8228094581404e-24),
    (32, -41, -9.3537087292458e-26),
])
# IAPWS R12-08 and R15-11: the dilute-gas and the residual terms.
_VISCOSITY_DILUTE = (1.67752, 2.20462, 0.6366564, -0.241605)
_VISCOSITY_RESIDUAL = np.array([
    (0.520094, 0.222531, -0.281378, 0.161913, -0.0325372, 0, 0),
    (0.0850895, 0.999115, -0.906851, 0.257399, 0, 0, 0),
    (-1.08374, 1.88797, -0.772479, 0, 0, 0, 0),
    (-0.289555, 1.26613, -0.489837, 0, 0.0698452, 0, -0.00435673),
    (0, 0, -0.25704, 0, 0, 0.00872102, 0),
    (0, 0.120573, 0, 0, 0, 0, -0.000593264),
])
_CONDUCTIVITY_DILUTE = (2.443221e-3, 1.323095e-2, 6.770357e-3, -3.454586e-3, 4.096266e-4)
_CONDUCTIVITY_RESIDUAL = np.array([
    (1.60397357, -0.646013523, 0.111443906, 0.102997357, -0.0504123634, 0.00609859258),
    (2.33771842, -2.78843778, 1.53616167, -0.463045512, 0.0832827019, -0.00719201245),
    (2.19650529, -4.54580785, 3.55777244, -1.40944978, 0.275418278, -0.0205938816),
    (-1.21051378, 1.60812989, -0.621178141, 0.0716373224, 0, 0),
    (-2.720337, 4.57586331, -3.18369245, 1.1168348, -0.19268305, 0.012913842),
])
# fmt: on


def water_property(name: str, temperature: Floats) -> FloatArray:
    """Return a property of water at a temperature from 0 to 200 °C. The caller checks this range.

    `name` is "density" (kg/m³), "viscosity" (dynamic, Pa s), "heat_capacity" (J/(kg K)) or "conductivity" (W/(m K)).

    >>> water_property("density", 20.0).round(1).item()
    998.2
    """
    table = _table()
    return floats(np.interp(temperature, table["temperature"], table[name]))


@cache
def _table() -> dict[str, FloatArray]:
    celsius = np.linspace(LOWEST, HIGHEST, 2001)
    kelvin = celsius + 273.15
    pressure = np.interp(celsius, [100.0, 150.0, 200.0], [101325.0, 5e5, 16e5])
    density, heat_capacity = _density_and_heat_capacity(kelvin, pressure)
    return {
        "temperature": celsius,
        "density": density,
        "heat_capacity": heat_capacity,
        "viscosity": 1e-4 * _transport_property(kelvin, density, _VISCOSITY_DILUTE, _VISCOSITY_RESIDUAL),
        "conductivity": 1e-3 * _transport_property(kelvin, density, _CONDUCTIVITY_DILUTE, _CONDUCTIVITY_RESIDUAL),
    }


def _density_and_heat_capacity(kelvin: FloatArray, pressure: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return ρ in kg/m³ and cp in J/(kg K), at a temperature T in K and a pressure p in Pa (IAPWS-IF97, region 1).

    ρ = p / (R T π ∂G/∂π) and cp = -R τ² ∂²G/∂τ². R is the gas constant of water, π = p / 16.53 MPa, τ = 1386 K / T,
    and G = Σ n (7.1 - π)^I (τ - 1.222)^J is the dimensionless Gibbs energy.
    """
    i, j, n = _GIBBS.T[:, :, None]
    pi = pressure / 16.53e6
    tau = 1386.0 / kelvin
    gibbs_by_pi = np.sum(-n * i * (7.1 - pi) ** (i - 1) * (tau - 1.222) ** j, axis=0)
    gibbs_by_tau_twice = np.sum(n * (7.1 - pi) ** i * j * (j - 1) * (tau - 1.222) ** (j - 2), axis=0)
    density = pressure / (_GAS_CONSTANT * kelvin * pi * gibbs_by_pi)
    return density, -_GAS_CONSTANT * tau**2 * gibbs_by_tau_twice


def _transport_property(
    kelvin: FloatArray, density: FloatArray, dilute: tuple[float, ...], residual: FloatArray
) -> FloatArray:
    """Return the dimensionless viscosity or conductivity, which have the same form.

    It is √t / Σ a_i t^-i × exp(ρ Σ b_ij (1/t - 1)^i (ρ - 1)^j). t and ρ are the temperature and the density divided
    by their critical values, a are the `dilute` and b the `residual` coefficients. The enhancement near the critical
    point is left out; it is 0.2 % at 200 °C.
    """
    t = kelvin / _CRITICAL_TEMPERATURE
    rho = density / _CRITICAL_DENSITY
    return floats(np.sqrt(t) / polyval(1 / t, dilute) * np.exp(rho * polyval2d(1 / t - 1, rho - 1, residual)))

"""The examples of ГОСТ Р 12.3.047-98, whose fireball and blast probit SP 12.13130.2009 shares."""

from hazbound_rules.sp12 import fireball, harm
from validation.published import Published

TITLE = "ГОСТ Р 12.3.047-98"
NOTE = "The standard itself was not read. These figures come from a source that quotes it."

FIGURES = [
    Published(
        "fireball of 254 t of propane",
        "heat flux at 500 m, kW/m²",
        12.9,
        lambda: fireball.heat_flux(450, fireball.diameter(254_000), 500),
    ),
    Published("fireball of 254 t of propane", "duration, s", 40, lambda: fireball.duration(254_000)),
    Published("blast of 16.2 kPa and 1000 Pa·s", "probit", 4.83, lambda: harm.blast_probit(16.2, 1000)),
]

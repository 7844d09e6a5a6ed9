"""The sample files that read the real laboratories' tables in LABFIT_PUBLIC_FILES."""

from support import MATERIALS

THAN_PRESSURES = (60, 40, 26, 20, 15, 8)
SAMPLE_FILES = {
    "blangy": f"""{MATERIALS}data: blangy-T*.csv
plug_list: blangy-plugs.csv
series: Sample nbr
columns: {{porosity: Corr poros, effective_pressure: {{unit: MPa}}}}
""",
    "yin": f"{MATERIALS}porosity: 35 %\ndata: yin.csv\nseries: Clay\ncolumns: {{effective_pressure: {{unit: MPa}}}}\n",
    "than": f"""{MATERIALS}data: than.csv
plug_list: than-plugs.csv
series: Sample
sw: 1
blocks:
"""
    + "".join(f"  - {{columns: {{vp: Vp_{p}, vs: Vs_{p}}}, effective_pressure: {p} MPa}}\n" for p in THAN_PRESSURES),
    "tver": MATERIALS.replace("quartz", "calcite")
    + "data: tver.xlsx\nsheet: 1\nseries: Sample\nfluids: {oil: {api: 40}}\n",
    "chen": f"""{MATERIALS}porosity: 5 %
dry: {{poisson_ratio: 0.15}}
data: chen.xlsx
blocks:
  - {{columns: {{vp: G}}, sw: 1}}
  - {{columns: {{vp: I}}, sw: 0}}
""",
    "smv": """mineral: {bulk_modulus: 160 GPa, shear_modulus: 95 GPa, density: 3 g/cm3}
gas: air
porosity: 0.5 %
data: smv.csv
sw: 0
series: Sample_name
columns: {effective_pressure: {unit: MPa}}
""",
}

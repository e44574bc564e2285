"""A small Rpath model as rows of cells, which can be balanced by hand.

Pike produce 4 × 0.5 = 2, and 0.5 + 0.1 are caught, so their EE is 0.3. Roach produce 20, of which
pike eat 4 × 2 = 8 and 3 are caught, so their EE is 0.55.
"""

import csv

MODEL = """\
Group,Type,Biomass,PB,QB,EE,ProdCons,BioAcc,Unassim,DetInput,Mud,Nets,Rods,Nets.disc,Rods.disc
Pike,0,4,0.5,2,NA,NA,0,0.2,NA,1,0.5,0,0,0.1
Roach,0,10,2,9,NA,NA,0,0.2,NA,1,1,2,0,0
Weed,1,30,10,NA,NA,NA,0,0,NA,1,0,0,0,0
Mud,2,7,NA,NA,NA,NA,0,0,0,0,0,0,0,0
Nets,3,NA,NA,NA,NA,NA,NA,NA,NA,1,NA,NA,NA,NA
Rods,3,NA,NA,NA,NA,NA,NA,NA,NA,1,NA,NA,NA,NA
"""
DIET = """\
Group,Pike,Roach,Weed
Pike,NA,NA,NA
Roach,1,NA,NA
Weed,NA,0.6,NA
Mud,NA,0.3,NA
Import,NA,0.1,NA
"""
PEDIGREE = """\
Group,Biomass,PB,QB,Diet,Nets,Rods
Pike,0.1,0.2,0.3,0.4,0.5,0.5
Roach,0.1,0.2,0.3,0.4,0.2,0.8
Nets,1,1,1,1,1,1
"""
# Roach are the young of pike here, for the sake of a multi-stanza group.
STANZA_GROUPS = """\
StGroupNum,StanzaGroup,nstanzas,VBGF_Ksp,VBGF_d,Wmat,BAB,RecPower,last,R
1,Fish,2,0.4,0.66667,0.2,0,1,299,12.5
"""
STANZAS = """\
StGroupNum,StanzaNum,GroupNum,Group,First,Last,Z,Leading,Oldest,Biomass,Cons,QB
1,1,2,Roach,0,23,2,FALSE,FALSE,1,1,1
1,2,1,Pike,24,299,0.5,TRUE,TRUE,1,1,1
"""


def split(text):
    return list(csv.reader(text.splitlines()))


def write_set(folder, name="pond", **tables):
    """Write the model and diet files, and any others. A table is text, or rows of cells."""
    folder.mkdir(exist_ok=True)
    for role, table in ({"model": MODEL, "diet": DIET} | tables).items():
        with (folder / f"{name}_{role}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(split(table) if isinstance(table, str) else table)
    return folder

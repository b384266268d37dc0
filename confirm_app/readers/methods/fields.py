"""The fields of a transition list, and the headers under which programs write them."""

from confirm_app.engine.method_words import ANALYTE_WORDS, QUANTITY_FIELDS
from confirm_app.engine.quantities import RunLimits
from confirm_app.readers.tables.columns import Field

# A column of method.csv -> the attribute that it fills.
ION_COLUMNS = {
    name: name.removeprefix("ion_")
    for name in (
        *("precursor_mz", "mz", "polarity", "tolerance_ppm", "collision_energy"),
        *("kind", "ion_formula", "adduct", "charge", "quantifier"),
    )
}
AMOUNT_FIELDS = ("cutoff", "lloq", "uloq")  # in the analyte's unit
ANALYTE_COLUMNS = (
    *("rt_min", "rt_window_min", "formula", "molecular_weight", "internal_standard", "internal_standard_kind"),
    *("is_internal_standard", "marker_index", "stored_rti", "peptide", "uniqueness_evidence", "no_more_ions"),
    *("wide_isolation_required", "authorised", "reporting_limit", "library_as_reference"),
    *("fixed_start_min", "fixed_end_min"),
    *QUANTITY_FIELDS,
)
TIME_FIELDS = ("rt_min", "start_time", "end_time", "rt_window_min")
FURTHER_IONS = tuple(f"qualifier_{number}" for number in range(1, 6))


def _qualifier(number: int) -> Field:
    stems = ("qualifier", "qualifier ion", "qual", "qual ion", "confirming ion", "confirming", "ref ion")
    aliases = [f"{stem}{n}{unit}" for stem in stems for n in (number, "")[: 1 + (number == 1)] for unit in ("", "mz")]
    aliases += [f"{stem}{number + 1}" for stem in ("mz", "ion", "product", "product ion", "product mz", "fragment")]
    return Field(f"qualifier_{number}", f"m/z of qualifier {number} (one row per analyte)", ",".join(aliases))


FIELDS = (
    Field(
        "analyte",
        "analyte's name",
        "analyte name,compound name,molecule name,precursor name,compound,molecule,component name,component,"
        "compound id,peptide modified sequence,peptide sequence,substance,name,id",
        required=True,
    ),
    Field(
        "mz",
        "ion's m/z",
        "product m/z,product ion,product ion m/z,product mass,product,q3,q3 mass,q3 m/z,fragment m/z,fragment mass,"
        "daughter,daughter m/z,daughter ion,mz,quantifier ion,quantifier m/z,quant ion,quant mass,target ion,"
        "extracted mass,mass m/z,ion m/z,mz 1,ion 1,product 1,product ion 1,ion",
        required=True,
    ),
    Field(
        "precursor_mz",
        "precursor's m/z",
        "precursor ion,precursor ion m/z,precursor mass,precursor,q1,q1 mass,q1 m/z,parent,parent m/z,parent ion,"
        "parent mass",
    ),
    Field("mz_without_product", "ion's m/z in rows without a product", "mz"),
    Field("ms_order", "MS stage of those rows (ms1 or ms2)"),
    Field(
        "rt_min",
        "retention time",
        "explicit retention time,retention time,ret time,rt,rt time,expected rt,retention,time",
    ),
    Field(
        "rt_window_min",
        "retention window",
        "explicit retention time window,delta ret time,delta rt,retention time window,rt window,retention window,"
        "retention time tolerance,rt tolerance,half window,mrm window,time window,window",
    ),
    Field("start_time", "start of the window", "rt start,start rt,t start,start"),
    Field("end_time", "end of the window", "stop time,rt end,end rt,rt stop,rt max,t stop,t end,stop,end"),
    Field("polarity", "polarity", "peak polarity,ion polarity,ion mode,ionization mode"),
    Field("tolerance_ppm", "mass tolerance in ppm", "ppm,mass tolerance ppm,mz tolerance ppm"),
    Field("collision_energy", "collision energy", "explicit collision energy,ce,collision"),
    Field(
        "formula",
        "analyte's formula",
        "molecule formula,molecular formula,chemical formula,compound formula,precursor formula,precursor ion formula",
    ),
    Field("molecular_weight", "molecular weight", "mw,mol weight"),
    Field("is_internal_standard", "is an internal standard", "istd flag,is istd"),
    Field(
        "internal_standard",
        "internal standard's name",
        "internal standard name,istd name,istd compound name,is name,istd,is",
    ),
    Field("internal_standard_kind", "kind of internal standard", "internal standard type"),
    Field("label", "isotope label (light or heavy)", "label type,isotope label type"),
    Field("kind", "kind of ion", "ion kind"),
    Field("quantifier", "is the quantifier", "is quantifier,workflow"),
    Field("ion_formula", "ion's formula", "product formula,product ion formula"),
    Field("adduct", "ion's adduct", "product adduct,adduct,adducts"),
    Field("charge", "ion's charge", "product charge"),
    Field("precursor_adduct", "precursor's adduct (for the polarity)"),
    Field("precursor_charge", "precursor's charge (for the polarity)"),
    Field("marker_index", "retention index of a marker"),
    Field("stored_rti", "stored retention index", "rti,reference rti,mean rti"),
    Field("peptide", "is a peptide"),
    Field("uniqueness_evidence", "evidence that the peptide is unique"),
    Field("no_more_ions", "offers no further ion"),
    Field("wide_isolation_required", "needs a wide isolation window"),
    Field("authorised", "is an authorised substance", "authorized"),
    Field("reporting_limit", "reporting limit"),
    Field("fixed_start_min", "fixed start of the peak, from its expected time"),
    Field("fixed_end_min", "fixed end of the peak, from its expected time"),
    Field("library_as_reference", "library spectrum replaces the reference"),
    Field("unit", "unit of concentration", "concentration unit,concentration units,conc unit,conc units,units"),
    Field("curve", "curve's model", "curve type,curve fit,regression fit,regression type,regression,fit type,cf"),
    Field(
        "weighting",
        "curve's weighting",
        "curve weighting,curve fit weight,regression weighting,weighting type,fit weighting,cf weight",
    ),
    Field("cutoff", "cut-off", "cutoff concentration,cutoff value,decision limit"),
    Field("lloq", "lower end of the range", "lower limit of quantitation,lower limit of quantification,loq"),
    Field("uloq", "upper end of the range", "upper limit of quantitation,upper limit of quantification,ulol"),
    Field("acceptance", "preset of acceptance limits", "acceptance preset"),
    Field("uncertainty_percent", "expanded uncertainty in %", "expanded uncertainty percent"),
    *(Field(name, ANALYTE_WORDS[name].label) for name in RunLimits.__struct_fields__),
    *(_qualifier(number) for number in range(1, len(FURTHER_IONS) + 1)),
)

"""What stands in an mzML file before its first record."""

from confirm_app.engine.traces import RunInfo
from confirm_app.readers.data.header import ionization_in, separation_in
from confirm_app.readers.data.mzml.layout import Groups, parameters
from confirm_app.readers.data.xml_guard import XmlGuard

_SERIAL_NUMBER, _CUSTOMIZATION, _ANY_MODEL = "MS:1000529", "MS:1000032", "MS:1000031"


class MzmlGuard(XmlGuard):
    def __init__(self) -> None:
        super().__init__(keep=("referenceableParamGroup", "instrumentConfiguration"))

    def groups(self) -> Groups:
        groups = [element for element in self.elements if element.tag == "referenceableParamGroup"]
        return {group.get("id", ""): group.findall("cvParam") for group in groups}

    def info(self) -> RunInfo:
        groups = self.groups()
        instruments = [element for element in self.elements if element.tag == "instrumentConfiguration"]
        sources = [source for instrument in instruments for source in instrument.iter("source")]
        models = [
            term.get("value") or term.get("name", "")
            for instrument in instruments
            for term in parameters(instrument, groups)
            if term.get("accession") not in (_SERIAL_NUMBER, _CUSTOMIZATION)
            and (term.get("accession") != _ANY_MODEL or term.get("value"))
        ]
        model = models[0][:200] if models else ""
        terms = (term for instrument in instruments for term in parameters(instrument, groups))
        serial_number = next((term.get("value", "") for term in terms if term.get("accession") == _SERIAL_NUMBER), "")
        ionization = ionization_in(
            "; ".join(t.get("name", "") for source in sources for t in parameters(source, groups))
        )
        return RunInfo(
            format="mzML",
            instrument=model,
            started_at=self.run_attributes.get("startTimeStamp", "")[:40],
            separation=separation_in(model, ionization),
            ionization=ionization,
            serial_number=serial_number.strip()[:100],
        )

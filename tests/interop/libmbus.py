"""libmbus's own tools, unchanged, as the wired master."""
import re
import subprocess
from xml.etree import ElementTree

from appliance import ROOT, ApplianceCase


def units_and_values(records):
    return [(record.findtext("Unit"), record.findtext("Value")) for record in records]


class LibmbusCase(ApplianceCase):
    def tool(self, name, *words):
        # On a pseudo-terminal libmbus cannot open the port at 2400 baud.
        port = ["-b", "9600", self.bus] if name.startswith("serial") else ["127.0.0.1", self.port]
        return subprocess.check_output([ROOT / f"build/libmbus/mbus-{name}", *port, *words], timeout=600)

    def scan(self):
        return re.findall(r"secondary address (\w{16})", self.tool("serial-scan-secondary").decode())

    def data_records(self, address, tool="tcp-request-data"):
        """That tool reads the first frame only, and does not begin by waiting out broadcasts."""
        xml = self.tool(tool, address).decode("latin-1")
        # libmbus copies plain-text units and values as they are, control characters too.
        root = ElementTree.fromstring(re.sub(r"[^\n -~]", "?", xml))
        return list(root.iter("DataRecord"))

    def records(self, address, over="tcp"):
        return units_and_values(self.data_records(address, f"{over}-request-data-multi-reply"))

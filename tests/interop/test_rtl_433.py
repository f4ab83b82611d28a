"""Debian's rtl_433 behind exec:, and our own demodulator, on off-air recordings."""
import subprocess
import unittest

from appliance import PROGRAM, ROOT

RECORDING = ROOT.parent / "shared/corpus/868.625MHz_2400k.cu8"


@unittest.skipUnless(RECORDING.exists(), "the recording is not there")
class Rtl433(unittest.TestCase):
    def sniff(self, radio):
        lines = subprocess.check_output([PROGRAM, "sniff", "--radio", radio], text=True, timeout=60).splitlines()
        return [line.split(";")[7] for line in lines]

    def test_json_and_csv_give_the_same_whole_telegrams(self):
        command = f"exec:rtl_433 -R 104 -Y classic -s 2400k -r '{RECORDING}' -F "
        from_json = self.sniff(command + "json")
        self.assertTrue(from_json)
        self.assertEqual(self.sniff(command + "csv"), from_json)
        for telegram in map(bytes.fromhex, from_json):
            self.assertEqual(telegram[0], len(telegram) - 1)
        self.assertEqual(self.sniff(f"iq:{RECORDING},rate=2400000,centre=868625000"), from_json)

    def test_our_demodulator_hears_both_bursts_that_rtl_433_misses(self):
        heard = self.sniff(f"iq:{RECORDING.with_name('868.950MHz_1600k.cu8')},rate=1600000,centre=868950000")
        self.assertEqual([telegram[8:16] for telegram in heard], ["23002071", "82007064"])

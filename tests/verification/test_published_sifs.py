"""The worked examples of Endress+Hauser 4.3, from records to verdict."""

import pytest

from tests.support import instrument

PARTS = {  # λDU in FIT, test interval in years, hardware SIL
    "sensor": (65, 1, 2), "in": (63, 1, 2), "AI": (3.2, 10, 3), "CPU": (3.0, 10, 3), "DO": (2.8, 10, 3),
    "out": (66, 1, 2), "actuator": (60, 1, 2),
}  # fmt: skip


@pytest.fixture
def paper(plant):
    plant.settings["method"] = "vdi2180"
    plant.records = {
        "devices": [
            {
                "id": name,
                "lambda_du": f"{du} FIT",
                "hardware_sil": sil,
                "systematic_capability": 3,
                "suitability": {"basis": "certificate"},
            }
            for name, (du, _, sil) in PARTS.items()
        ],
        "instruments": [
            instrument(f"{name}{n}", name, f"{years} y", 1)
            for name, (_, years, _) in PARTS.items()
            for n in "123"
        ],
    }

    def verify(sensors, actuators, required):
        def voted(name, beta, *parts):
            return {
                "vote": name,
                "beta": beta,
                "channels": [[f"{part}{n + 1}" for part in parts] for n in range(int(name[-1]))],
            }

        sif = {"id": "S", "mode": "low", "required_sil": required, "requirements": {"safe_state": "Closed"}}
        sif["sensors"] = voted(sensors, "5 %", "sensor", "in")
        sif["logic"] = [voted(sensors, "2 %", "AI"), "CPU1", voted(actuators, "2 %", "DO")]
        sif["final_elements"] = voted(actuators, "5 %", "out", "actuator")
        plant.records["sifs"] = [sif]
        return plant.sif()

    return verify


def test_4_3_1_single_channel(paper):
    sif = paper("1oo1", "1oo1", 2)
    assert sif.pfd_avg == pytest.approx(1.5e-3, abs=0.05e-3)
    assert (sif.claimed_sil, sif.sil.systematic, sif.passed) == (2, 3, True)


def test_4_3_2_1_is_sil_3_by_number_and_sil_2_by_architecture(paper):
    sif = paper("1oo2", "1oo1", 3)
    assert sif.pfd_avg == pytest.approx(8.3e-4, rel=0.02)
    assert (sif.sil.probabilistic, sif.sil.architectural, sif.claimed_sil, sif.passed) == (3, 2, 2, False)


def test_4_3_2_2_reaches_sil_3(paper):
    sif = paper("2oo3", "1oo2", 3)
    assert sif.pfd_avg == pytest.approx(1.9e-4, abs=0.05e-4)
    assert (sif.claimed_sil, sif.passed) == (3, True)

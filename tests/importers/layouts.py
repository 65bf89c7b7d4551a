"""Files laid out as people type them, each with its model-labelled reading.

Cells are parted by "|", and "¶" is a line break in a cell. A cell that starts with "~" is struck through.
"""

from typing import NamedTuple


class Layout(NamedTuple):
    text: str
    right: object
    options: tuple[str, ...] = ()
    merges: tuple[str, ...] = ()
    refused: str = ""  # the cause that is named, where the file leaves a doubt


# By name: λSU, λDD and λDU in FIT, and other keys.
DEVICES = {
    "two tables side by side": Layout("Transmitters||||Valves\nModel|λDD [FIT]|λDU [FIT]||Model|λS [FIT]|λDU [FIT]\nPX1|250|30||BV2|400|900\nPX2|260|35",
        {"PX1": (None, 250, 30), "PX2": (None, 260, 35), "BV2": (400, None, 900)}),
    "details above each of two tables": Layout("Manufacturer: Orbis\nType: A\nSC: 3\nModel|λSU [FIT]|λDU [FIT]\nK1|100|50\n\nType: B\nModel|λSU [FIT]|λDU [FIT]\nK2|90|70",
        {"K1": (100, None, 50, {"type": "A", "systematic_capability": 3}), "K2": (90, None, 70, {"type": "B", "systematic_capability": None, "manufacturer": "Orbis"})}),
    "stacked blocks with details below": Layout("Level switch LS10\nλSU|120 FIT\nλDU|40 FIT\nDevice type|A\nSystematic capability|3\n\nRadar LR20\nλSU|10 FIT\nλDD|900 FIT\nλDU|110 FIT\nDevice type|B",
        {"Level switch LS10": (120, None, 40, {"type": "A", "systematic_capability": 3}), "Radar LR20": (10, 900, 110, {"type": "B", "systematic_capability": None})}),
    "MTTFd in years with a DC": Layout("Part no.|Description|MTTFd [years]|DCavg\n4711|Encoder|100|90 %\n4712|Relay|250|",
        {"4711": (None, 1027.397, 114.155), "4712": (None, 0, 456.621)}),
    "total rate and dangerous share": Layout("Component|Failure rate (FIT)|Dangerous failures (%)\nContactor C9|100|73\nFuse F2|10|20",
        {"Contactor C9": (None, 0, 73), "Fuse F2": (None, 0, 2)}),
    "German MIN and MAX": Layout("Gerät|FT51\nBetriebsart|MIN|MAX\nGerätetyp|B|B\nλsu|80 FIT|85 FIT\nλdd|56 FIT|1 FIT\nλdu|67 FIT|54 FIT",
        {"FT51, MIN": (80, 56, 67, {"trip_direction": "low"}), "FT51, MAX": (85, 1, 54, {"trip_direction": "high"})}),
    "two coverages": Layout("Model|λDU [FIT]|PTC extended test|PTC simple test\nT7|40|97 %|52 %", {"T7": (None, None, 40, {"proof_test_coverage": 0.52})}),
    "ditto, a struck row and a subtotal": Layout('Maker|Model|Service|λDU [FIT]\nAcme|V1|clean|500\n"|"|severe|900\n~Acme|~V0|~clean|~100\nSubtotal|||1400',
        {"V1, clean": (None, None, 500), "V1, severe": (None, None, 900, {"manufacturer": "Acme"})}),
    "a target beside the figure": Layout("Model|Target PFDavg|PFDavg (T1 = 1 year)|Required SIL\nCPU5|0.001|0.00002|3", {"CPU5": (None, None, None, {"pfd_avg": 2e-5, "hardware_sil": None})}),
    "a table of weights under the rates": Layout("Rates in FIT\nModel|λDD|λDU\nA1|300|20\n\nModel|Weight kg|Width mm\nA1|4|120\nA2|5|130", {"A1": (None, 300, 20)}),
    "principles as merged groups": Layout("Solenoid|De-energise to trip||Energise to trip|\n|λS [FIT]|λDU [FIT]|λS [FIT]|λDU [FIT]\nS327|516|188|86|568",
        {"S327, De-energise to trip": (516, None, 188, {"trip_principle": "de-energise"}), "S327, Energise to trip": (86, None, 568, {"trip_principle": "energise"})}, merges=("B1:C1", "D1:E1", "A1:A2")),
    "a rate for one of eight channels": Layout("Module|λDU per channel [FIT]|Channels\nDI8|2|8", {"DI8": (None, None, 2)}, refused='"channel" is not understood'),
    "a certificate's page": Layout("Ball valve series K\nCertificate no.|C-118\nType|A\nSystematic capability|SC 3\nIEC 61508 failure rates in FIT*\nApplication|λSD|λSU|λDD|λDU\nFull stroke, clean service|0|0|0|450\nTight shut-off, clean service|0|0|0|1300\n* FIT = 1 failure / 10^9 hours",
        {"K, Full stroke, clean service": (0, 0, 450, {"type": "A", "systematic_capability": 3}), "K, Tight shut-off, clean service": (0, 0, 1300)}, ("--model", "K")),
    "a second block without a type": Layout("Model|A10\nType|A\nSC|3\nλDU|10 FIT\nModel|B20\nλDU|20 FIT\nType|B", {"A10": (None, None, 10, {"type": "A"}), "B20": (None, None, 20, {"type": "B", "systematic_capability": None})}),
    "titles of plain words": Layout("Relay output\nSC|3\nλdu|36 FIT\n\nCurrent output\nλdu|79 FIT",
        {"Relay output": (None, None, 36, {"systematic_capability": 3}), "Current output": (None, None, 79, {"systematic_capability": None})}),
    "a coverage with a partial stroke": Layout("Model|λDU [FIT]|Proof test coverage|Proof test coverage with PST\nA|100|90 %|70 %", {"A": (None, None, 100, {"proof_test_coverage": 0.7})}),
    "blocks side by side": Layout("Model|A10||Model|B20\nType|A||Type|B\nλDU|10 FIT||λDU|20 FIT", {"A10": (None, None, 10, {"type": "A"}), "B20": (None, None, 20, {"type": "B"})}),
    "MTTFd down the side": Layout("Product|Safety relay R3\nMTTFd|> 500 a\nDC|99 %\nMission time|20 a", {"Safety relay R3": (None, 226.027, 2.283)}),
    "rates for a pair": Layout("Model|λDU 1oo1 [FIT]|λDU 1oo2 [FIT]|SIL (HFT 0)|SIL (HFT 1)|λS [FIT]\nP3|50|5|2|3|100", {"P3": (100, None, 50, {"hardware_sil": 2})}),
    "a title that names the principle": Layout("Low trip, de-energized to trip\nModel|λDU [FIT]\nS1|30\n\nHigh trip\nModel|λDU [FIT]\nS2|40",
        {"S1": (None, None, 30, {"trip_direction": "low", "trip_principle": "de-energise"}), "S2": (None, None, 40, {"trip_direction": "high", "trip_principle": None})}),
    "a datasheet in words": Layout("Device designation|Isolator IS-2\nRate of dangerous undetected failures λDU (at 40 °C, SN 29500)|4.5e-8 1/h\nRate of dangerous detected failures λDD|2.1e-7 1/h\nProof test coverage (manual test)|90 %", {"Isolator IS-2": (None, 210, 45, {"proof_test_coverage": 0.9})}),
}  # fmt: skip

# By consequence: the limit, and for each cause its frequency, the product of its factors, and its layers' PFDs or SIFs.
HAZARDS = {
    "the standard's columns": Layout("#|Impact event description|Severity level|Initiating cause|Initiation likelihood (per year)|Protection layers|||||Intermediate event likelihood|SIF integrity level|Mitigated event likelihood|Notes\n|||||General process design|BPCS|Alarms, etc.|Additional mitigation, restricted access|IPL additional mitigation dikes, pressure relief\n1|Fire from column rupture|S|Loss of cooling water|0.1|0.1|0.1|0.1|0.1|0.01|1e-7|0.01|1e-9|High pressure",
        {"Fire from column rupture": (None, [(0.1, 1, [0.1, 0.1, 0.1, 0.1, 0.01])])}, merges=("F1:J1",)),
    "German": Layout("LOPA Tanklager\nNr.|Abweichung|Auswirkung|Ursache|Häufigkeit [1/a]|Schutzebene 1|PFD|Schutzebene 2|PFD|Zulässige Häufigkeit [1/a]|Erforderlicher RRF\n1|Stand hoch|Überlauf|Regelung versagt|0,1|Alarm LAH-1|0,1|Auffangwanne|0,01|1E-6|100",
        {"Überlauf": (1e-6, [(0.1, 1, [0.1, 0.01])])}),
    "existing and proposed groups": Layout("||||Existing IPLs||Proposed IPLs|\nID|Consequence|Cause|IEF (/yr)|Description|PFD|Description|PFD\n1|Burst|PCV fails open|0.1|PSV-1|0.01|New trip|0.01",
        {"Burst": (None, [(0.1, 1, [0.01])])}, merges=("E1:F1", "G1:H1")),
    "a row for each layer, with a total": Layout("No.|Consequence|Initiating event|Freq. per yr|IPL|PFD|TMEL per yr\n1|Leak|Hose bursts|0.01|Excess flow valve|0.1|1e-5\n||||Operator stops pump|0.1\n||||Total PFD|0.01\n2|Fire|Seal fails|0.1|Deluge|0.1|1e-4",
        {"Leak": (1e-5, [(0.01, 1, [0.1, 0.1])]), "Fire": (1e-4, [(0.1, 1, [0.1])])}),
    "a book's form": Layout("Scenario Number|2a\nScenario Title|Hexane tank overflow\nDate:|Description|Probability|Frequency (per year)\nConsequence Description/Category|Release outside the dike\nRisk Tolerance Criteria (Category or Frequency)|Maximum tolerable risk of a serious fire||<1e-4\n|Maximum tolerable risk of a fatal injury||<1e-5\nInitiating Event (typically a frequency)|Truck arrives with no room||1\nEnabling Event or Condition||N/A\nConditional Modifiers (if applicable)|Probability of ignition|1\n|Probability of personnel in affected area|0.5\n|Probability of fatal injury|0.5\nFrequency of Unmitigated Consequence|||0.25\nIndependent Protection Layers\n|Operator checks level|0.1\n|Dike|0.01\nSafeguards (non-IPLs)|Level alarm|0.1\nTotal PFD for all IPLs||0.001\nFrequency of Mitigated Consequence|||0.00025\nRisk Tolerance Criteria Met? (Yes/No)|No",
        {"Release outside the dike": (1e-5, [(1, 0.25, [0.1, 0.01])])}),
    "a scenario in each column": Layout("Scenario no.|1|2\nConsequence|Rupture|Spill\nCause|Outlet blocked|Overfill\nFrequency (/yr)|0.1|0.2\nIPL|PSV|Bund\nPFD|0.01|0.1\nTMEL (/yr)|1e-4|1e-3",
        {"Rupture": (1e-4, [(0.1, 1, [0.01])]), "Spill": (1e-3, [(0.2, 1, [0.1])])}),
    "one in ten years": Layout("Ref|Hazard|Consequence|Cause|How often|Frequency|Barrier|RRF|Tolerable frequency\nH1|Overspeed|Rotor bursts|Governor fails|sometimes|1 in 10 years|Bolt trip|10|1 in 10000 years",
        {"Rotor bursts": (1e-4, [(0.1, 1, [0.1])])}),
    "signed logarithms": Layout("Scenario|Consequence|Cause|log10 frequency (/yr)|IPL|IPL credits|log10 TMEL (/yr)\nHot|Runaway|Cooling lost|-1|Quench|1|-5", {"Runaway": (1e-5, [(0.1, 1, [0.1])])}),
    "a study that takes less credit": Layout("ID|Consequence|Cause|Frequency /yr|IPL 1|PFD 1|IPL 2|PFD 2|MEL /yr\n1|Burst|Loop fails|0.1|Alarm on same loop|0.1|PSV|0.01|0.001",
        {"Burst": (None, [(0.1, 1, [0.01])])}, refused="which is safer"),
    "struck layer, and a status": Layout("ID|Consequence|Cause|Frequency /yr|IPL|PFD|IPL status\n1|Burst|Loop fails|0.1|~Check valve|~0.1|Existing\n||||PSV|0.01|Existing\n||||Trip PZ-4|0.01|To be installed",
        {"Burst": (None, [(0.1, 1, [0.01])])}),
    "nodes as sections, and an action list": Layout("Deviation|Causes|Consequences|Safeguards|Recommendations\nNode 1: Reactor\nMore flow|FCV fails open|Overflow|1. LAH-1¶2. Bund|\n|Bypass open||LAH-1|Lock it\nNode 2: Tank\nMore flow|Pump runs on|Overflow|None|\n\nAction no.|Action|Responsible|Due date\n1|Lock the bypass|Berg|March",
        {"Overflow": (None, [(None, 1, [None, None]), (None, 1, [None])]), "Overflow (2)": (None, [(None, 1, [])])}),
    "a SIF and the gap before it": Layout("ID|Consequence|Cause|IEF [1/yr]|P(ignition)|Occupancy|PSV PFD|Frequency without SIF|TMEL [1/yr]|Required RRF|Target SIL|SIF tag|SIF PFD\n7|Jet fire|Blocked outlet|0.1|0.3|0.5|0.01|0.00015|1e-6|150|2|SIF-7|0.004",
        {"Jet fire": (1e-6, [(0.1, 0.15, ["SIF-7", 0.01])])}),
    "several pumps": Layout("ID|Consequence|Cause|Frequency per pump (/yr)|Number of pumps|IPL|PFD\n1|Fire|Seal fails|0.1|4|Deluge|0.1", {"Fire": (None, [(0.4, 1, [0.1])])},
        ("--label", "Number of pumps=multiplier", "--label", "Frequency per pump (/yr)=frequency")),
    "a risk reduction that is needed": Layout("Scenario|Consequence|Cause|Frequency (/yr)|Safeguards|Risk reduction|TMEL (/yr)|SIL\nHigh level|Spill|Loop fails|0.1|Operator rounds|1000|1e-4|SIL 2",
        {"Spill": (1e-4, [(0.1, 1, [None])])}, refused="still needed"),
    "a form with colons": Layout("LOPA form\nScenario no.: 12|Node: Column C-1\nConsequence:|Column bursts\nTolerable frequency:|1e-5|per year\nInitiating cause:|Reflux pump trips\nFrequency:|0.2|per year\nIndependent protection layers|PFD\nRelief valve PSV-3|0.01\nQuench by hand|0.1\nTotal|0.001\nMitigated frequency:|0.0002",
        {"Column bursts": (1e-5, [(0.2, 1, [0.01, 0.1])])}),
    "a consequence merged over its causes": Layout("ID|Consequence|TMEL (per year)|Cause|Frequency (per year)|IPL|PFD|Total mitigated frequency|Required RRF\n1|Overfill|1e-4|Gauge sticks|0.1|Alarm|0.1|0.03|300\n|||Wrong tank|0.2|Alarm|0.1",
        {"Overfill": (1e-4, [(0.1, 1, [0.1]), (0.2, 1, [0.1])])}, merges=("A2:A3", "B2:B3", "C2:C3", "H2:H3", "I2:I3")),
    "a row of units": Layout("Item|Hazardous event|Consequence|Initiating event|IE frequency|Time at risk|IPL description|IPL PFD|Target frequency\n||||[1/yr]|[-]||[-]|[1/yr]\n1|Backflow|Toxic release|Pump trips|1|10 %|Check valve|0.1|1e-4",
        {"Toxic release": (1e-4, [(1, 0.1, [0.1])])}),
    "two limits": Layout("ID|Consequence|Cause|Frequency /yr|Occupancy|IPL|PFD|TMEL safety /yr|TMEL environment /yr\n1|Spill|Overfill|0.1|0.01|Alarm|0.1|1e-5|1e-4", {"Spill": (1e-5, [(0.1, 1, [0.1])])}),
    "a question of its own": Layout("ID|Consequence|Cause|Frequency /yr|Safeguard|Shares sensor with cause?|PFD\n1|Spill|LT fails|0.1|Alarm|Yes|0.1", {"Spill": (None, [(0.1, 1, [])])}),
    "the same as another": Layout("No|Deviation|Cause|Consequence|Freq (1/y)|IPLs|Tolerable (1/y)\n1.1|More pressure|Fire|Vessel bursts|0.01|PSV (PFD 0.01)|1e-4\n1.2|More pressure|Blocked outlet|Same as 1.1|0.1|PSV (PFD 0.01)",
        {"Vessel bursts": (1e-4, [(0.01, 1, [0.01]), (0.1, 1, [0.01])])}),
    "a chance to escape": Layout("ID|Consequence|Cause|Frequency /yr|Probability of escape|Probability of no ignition|Ignition probability|IPL|PFD\n1|Fire|Leak|0.1|0.2|0.1|0.9|Deluge|0.1", {"Fire": (None, [(0.1, 0.9, [0.1])])}),
    "a recommendation with a PFD": Layout("ID|Consequence|Cause|Frequency /yr|IPL|PFD|Recommendation|PFD\n1|Fire|Leak|0.1|Deluge|0.1|Add a trip|0.01\n2|Burst|Fire|0.1|||Add a PSV|0.01", {"Fire": (None, [(0.1, 1, [0.1])]), "Burst": (None, [(0.1, 1, [])])}),
    "layers that may be only proposed": Layout("ID|Consequence|Cause|Frequency /yr|IPL #1|PFD #1|Potential IPL|PFD|TMEL\n1|Burst|Blocked|0.1|PSV|0.01|Trip|0.1|1e-4", {"Burst": (1e-4, [(0.1, 1, [0.01])])}),
    "ditto in words": Layout("Scenario|Consequence|Cause|Frequency /yr|IPLs|PFDs\nHigh|Spill|A|0.1|Alarm, Bund|0.1, 0.01\n-do-|(same)|B|0.2\nHigh|spill.|C|0.3",
        {"Spill": (None, [(0.1, 1, [0.1, 0.01]), (0.2, 1, []), (0.3, 1, [])])}),
    "a form with a line for each PFD": Layout("Scenario|S-3\nConsequence|Pool fire\nInitiating event|LIC fails\nInitiating event frequency (/yr)|0.1\nBPCS|none|1\nIPL 1|Alarm\nIPL 1 PFD|0.1\nIPL 2|Bund\nIPL 2 PFD|0.01",
        {"Pool fire": (None, [(0.1, 1, [0.1, 0.01])])}),
    "scores after the safeguards": Layout("Deviation|Cause|Consequence|Safeguards|Probability|Severity|Frequency\nHot|Fouling|Decomposition|Alarm|1|4|3", {"Decomposition": (None, [(None, 1, [None])])}),
    "groups that say nothing": Layout("Details|||Values\nID|Consequence|Cause|Frequency /yr|IPL|PFD\n1|Burst|Blocked|0.1|PSV|0.01", {"Burst": (None, [(0.1, 1, [0.01])])}),
    "scores for likelihood": Layout("Node|Guide word|Parameter|Possible causes|Consequences|S|L|R|Existing safeguards|Actions\n1|No|Flow|Pump stops|Heater cokes|3|2|6|Low flow alarm|None", {"Heater cokes": (None, [(None, 1, [None])])}),
}  # fmt: skip

# The orders that count, with their results. PT has the test "proof", and XV has "proof" and "PST".
PASS = ("--closed-means-pass",)
ORDERS = {
    "German SAP": Layout("Auftrag|Techn. Platz|Kurztext|Systemstatus|Anwenderstatus|Istende\n1|W-U1-PT|Wiederholungsprüfung PT|TABG RÜCK|ERL|03.11.26\n2|W-U1-XV|Wiederholungsprüfung verschoben|TABG||04.11.26\n3|W-U1-XV|Wiederholungsprüfung|FREI||00.00.0000", {"1": "pass"}, PASS),
    "Maximo with work types": Layout("WONUM|DESCRIPTION|LOCATION|WORKTYPE|STATUS|ACTFINISH\n1|12M SIS proof test|PT|PM|CLOSE|14-MAR-26\n2|Proof test|XV|CM|COMP|15-MAR-26\n3|Partial stroke test|XV|PM|COMP|16-MAR-26", {"1": "pass", "3": "pass"}, PASS),
    "remarks that tell more": Layout("Work order|Tag|Task|Status|Completed on|Technician remarks\n1|PT|Proof test|Closed|2026-03-01|OK\n2|XV|Proof test|Closed|2026-03-02|Closed at second attempt", {"1": "pass"}, PASS),
    "as found and as left": Layout("Proof test log 2026\n\nWO|Tag no.|Test date|As found|As left|Tested by\n1|PT|2026-03-01|Fail|Pass|Berg\n\nPrepared by:|Roth", {"1": "fail"}),
    "a column of outcomes under an odd name": Layout("Order|Equipment|Description|Status|Actual finish|Closure\n1|PT|Proof test|TECO|2026-03-01|Done\n2|XV|Proof test|TECO|2026-03-01|Not performed", {"1": "pass"}, PASS, refused="Closure"),
    "partly confirmed, and another tag": Layout("Order|Functional Location|Description|System Status|Actual Finish\n1|PT|Proof test|TECO PCNF|2026-03-01\n2|XV|Proof test PT|TECO CNF|2026-03-01\n3|XV|Proof test XV|TECO CNF|2026-03-02", {"3": "pass"}, PASS),
    "planned dates beside the real one": Layout("Order|Sort field|Short text|Basic finish date|Actual start|Actual end|System status\n1|PT|Annual proof test|2026-02-01|2026-03-01|2026-03-02|CLSD\n2|XV|Annual proof test|2026-02-01|||TECO", {"1": "pass"}, PASS),
    "work around a test": Layout("Order|Location|Description|Status|Actual finish\n1|PT|Write proof test procedure|COMP|2026-03-01\n2|PT|Proof test procedure|COMP|2026-03-02\n3|PT|Pressure test|COMP|2026-03-03\n4|XV|Proof test 1 of 2|COMP|2026-03-04\n5|XV|Proof test?|COMP|2026-03-05\n6|PT|Proof test scheduled|COMP|2026-03-06\n7|PT|Proof test as found high, as left ok|COMP|2026-03-07", {}, PASS),
    "pages with their header again": Layout("Order list|Page 1\nOrder|Location|Description|Status|Actual finish\n1|PT|Proof test|COMP|2026-03-01\nOrder|Location|Description|Status|Actual finish\n~2|~XV|~Proof test|~COMP|~2026-03-01\nTotal|2", {"1": "pass"}, PASS),
    "a flag for cancelled orders": Layout("Order|Location|Description|Status|Actual finish|Deletion flag\n1|PT|Proof test|TECO|2026-03-01|\n2|XV|Proof test|TECO|2026-03-01|X", {"1": "pass"}, PASS, refused="Deletion flag"),
    "one part of a loop": Layout("WO No.|Asset|WO description|WO status|Date completed\n1|SIF-1|Proof test sensor|Complete|2026-03-01\n2|PT|SIL proof test of pressure transmitter PT|Complete|2026-03-02\n3|XV|Isolation for proof test|Complete|2026-03-02", {"2": "pass"}, PASS),
    "operations of one order": Layout("Order|Oper.|Functional loc.|Description|System status|Act. finish date\n1|10|PT|Proof test|CNF TECO|01.03.2026\n1|20|PT|Proof test|TECO NCMP|01.03.2026\n2|10|XV|PST|CNF TECO|02.03.2026", {"2": "pass"}, PASS),
    "results in German": Layout("Messstelle|Prüfdatum|Ergebnis|Bemerkung|Auftrag\nPT|01.03.2026|n.i.O.|Nullpunkt verschoben|1\nPT|01.04.2026|i.O.||2", {"1": "fail", "2": "pass"}),
}  # fmt: skip

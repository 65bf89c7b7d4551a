"""The words of a LOPA or HAZOP header, in English, German and French, by what they speak of."""

# Not translated: words that the importer knows.
from fsm.importers.sheets.vocabulary import FILLER, Vocabulary

LAYER_KINDS = ("bpcs", "alarm", "relief", "passive", "design")

HEADERS = Vocabulary(
    {
        FILLER: "a, an, the, of, for, to, and, or, per, in, as, by, from, on, at, etc, eg, e g, der, die, des, und, fur, "
        "pro, je, de, du, la, le, d, par, hazop, lopa, pha, event, ereignis, evenement, credible, "
        "worst case, ultimate, typically, if applicable, if any, applicable, avg, average, other, "
        "sonstige, weitere, claimed, assumed, assigned, selected, taken, used, existing, vorhandene, bestehende, "
        "preventive, undesired, unwanted, its, response, all, %, 1 yr, 1 y, 1 year, 1 a, 1 jahr, 1 an, general, "
        "yr 1, y 1, a 1, year 1",
        "maybe": "possible, potential, additional, mogliche, zusatzliche",
        "unit": "yr, y, year, annum, annual, yearly, jahr, pa, p a, h, hr, hour, occurrence, times",
        "id": "id, no, nr, ref, reference, item, #, n, number, nummer, case, lfd, pos, sr, serial, row, s no, sl",
        "node": "node, knoten, noeud, study node, equipment, section, system, anlagenteil, apparat",
        "deviation": "deviation, abweichung, derive, ecart, hazard, hazardous event, scenario, szenario, danger, "
        "gefahrdung, gefahr, top event, storung",
        "guideword": "guideword, guide word, gw, leitwort, parameter, mot guide, keyword",
        "cause": "cause, initiating, initiator, initiation, initiating event, initiating cause, ie, ic, ursache, "
        "initiateur, ausloser, auslosendes, ausloseereignis, threat",
        "consequence": "consequence, impact, impact event, auswirkung, auswirkungen, folge, folgen, effect, outcome, "
        "konsequenz, konsequenzen, harm",
        "description": "description, descr, desc, beschreibung, name, title, titel, detail, text, bezeichnung",
        "severity": "severity, sev, schwere, schweregrad, gravite, schadensausmass, ausmass, s",
        "class": "category, cat, class, level, kategorie, klasse, stufe, code, band",
        "type": "type, kind, typ, art",
        "tag": "tag, tag no, tag number, msr",
        "rating": "rank, ranking, rating, score, matrix, graph, rr, l, index, priority, rpn",
        "risk": "risk, risiko, risque",
        "frequency": "frequency, frequencies, freq, f, haufigkeit, frequenz, frequence, rate, eintrittshaufigkeit, "
        "failure rate, demand rate",
        "cause_frequency": "ief, icf, icl, iel",
        "likelihood": "likelihood, eintrittswahrscheinlichkeit",
        "probability": "probability, prob, p, wahrscheinlichkeit, probabilite",
        "value": "value, wert, valeur",
        "factor": "factor, faktor, facteur, fraction",
        "logarithm": "log, log 10, lg, exponent, neg exponent, negative exponent, neg log, negative log, logarithm, order of magnitude",
        "tolerable": "tolerable, tolerated, tolerance, acceptable, acceptance, tolerierbar, tolerierbare, "
        "tolerierbares, zulassig, zulassige, zulassiges, akzeptable, akzeptables, criteria, criterion, "
        "maximum tolerable, max tolerable, maximum allowable, allowable, limit, grenzwert, grenzrisiko",
        "tmel": "tmel, tmef, tef, rtc, trf, mtf",
        "target": "target, ziel, cible, goal",
        "people": "safety, people, personnel, person, personen, health, sicherheit, worker",
        "other_harm": "environment, environmental, env, umwelt, asset, financial, commercial, economic, business, "
        "reputation, community, sachschaden, production",
        "mitigated": "mitigated, intermediate, residual, resulting, final, reduced, rest, restrisiko, verbleibende, "
        "reduzierte, resultierende, residuelle, after, with, nach, mit, achieved, calculated",
        "mel": "mel, mef",
        "unmitigated": "unmitigated, inherent, before, without, w o, vor, ohne, raw",
        "required": "required, req, reqd, needed, necessary, erforderlich, erforderliche, erforderlicher, benotigte, "
        "notwendige, requis, requise, remaining, gap, shortfall, ratio, deficit",
        "total": "total, overall, combined, gesamt, sum, summe, product, cumulative",
        "count": "number of, no of, count, anzahl, quantity, qty, opportunities, operations, multiplier",
        "pfd": "pfd, pfdavg, probability of failure on demand, probability of failure, ausfallwahrscheinlichkeit",
        "rrf": "rrf, risk reduction, risk reduction factor, risikoreduktion, risikoreduzierung, risikominderung, "
        "risikominderungsfaktor, risikoreduktionsfaktor, frr",
        "credit": "credit, number of credits, no of credits, kredit",
        "sil": "sil, integrity level, safety integrity level",
        "layer": "ipl, pl, layer, protection layer, layer of protection, independent protection layer, protective layer, "
        "independent layer of protection, independent protective layer, schutzebene, schutzebenen, "
        "unabhangige schutzebene, unabhangige schutzebenen, couche, couche de protection, barriere, barrier, "
        "additional mitigation, mitigation, mitigating, mitigative, restricted access",
        "bpcs": "bpcs, dcs, pcs, pls, basic process control system, process control, control system, control loop, "
        "interlock, plt betriebseinrichtung",
        "alarm": "alarm, operator, operator action, operator intervention, human action, bediener, bedienereingriff, "
        "procedure",
        "relief": "relief, pressure relief, relief valve, relief device, psv, prv, prd, rupture disc, rupture disk, "
        "safety valve, sicherheitsventil, berstscheibe, mechanical",
        "passive": "dike, dyke, bund, passive, containment, auffangwanne, physical protection",
        "design": "process design, design",
        "sif": "sif, sis, safety instrumented function, safety instrumented system, safety function, "
        "sicherheitsfunktion, plt sicherheitseinrichtung",
        "safeguard": "safeguard, schutzmassnahme, schutzmassnahmen, gegenmassnahme, gegenmassnahmen, protection, "
        "sauvegarde, protective measure, control, control measure",
        "question": "is, it, counts as, valid, credited, credit taken, qualifies, qualified, independent, effective, "
        "auditable, specific, dependable, anrechenbar, unabhangig, wirksam, y n, yes no, j n, ja nein, in place, status",
        "denial": "non, not, nicht, kein, keine, uncredited, no credit, no ipl, ≠",
        "proposed": "proposed, recommended, planned, future, new, suggested, geplant, geplante, vorgeschlagene, neue",
        "enabling": "enabling, enabler, enabling condition, enabling event, ec, time at risk, use factor, "
        "ermoglichende, ermoglichende bedingung, condition",
        "modifier": "modifier, conditional, conditional modifier, cm, occupancy, presence, exposure, ignition, "
        "vulnerability, fatality, fatal, injury, fatal injury, zundung, zund, aufenthalt, anwesenheit, "
        "personnel in affected area, person present, personnel present, people present, modifikator",
        "note": "recommendation, rec, recommandation, empfehlung, empfehlungen, action, action required, comment, "
        "remark, note, bemerkung, bemerkungen, kommentar, anmerkung, massnahme, massnahmen, commentaire",
        "aside": "justification, rationale, basis, source, begrundung, quelle, date, datum, rev, revision, owner, "
        "responsible, responsibility, due, drawing, p id, pid, intent, intention, result, ergebnis, met, ok, "
        "verantwortlich, termin, team, who, session",
    }
)

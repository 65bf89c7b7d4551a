import hashlib
import io
import json
import shutil
import socket
import subprocess
from datetime import UTC, datetime, timedelta

import pikepdf
import pypdfium2
import pytest
from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import ed25519, rsa
from cryptography.hazmat.primitives.serialization import Encoding, pkcs7
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers, timestamps
from pyhanko.sign.validation import DocumentSecurityStore

import fsm
from fsm.documents.signatures import appearance, signing
from fsm.documents.signatures.certificates import name_of, read_certificates
from fsm.documents.signatures.checking import check
from fsm.documents.signatures.findings import ROLES, Box, Question, Slot
from fsm.storage.files.output import publish, staging
from fsm.tasks.sign import sign
from tests.documents.signers import PASSWORD, Person, updated
from tests.support import ROOT, Plant, pdf_text, program, run

NAMES = ("Jürgen <b>Müller</b> (QA)", "Иван Петров", "محمد عبد الله")
FOOT = (50, 40, 250, 90)
name = generic.pdf_name


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    return tmp_path_factory.mktemp("keys")


@pytest.fixture(scope="module")
def authority(keys):
    return Person(keys, "Plant CA", usage="key_cert_sign", days=(-900, 900))


@pytest.fixture(scope="module")
def people(keys, authority):
    between = Person(keys, "Site CA", authority, usage="key_cert_sign")
    return (
        Person(keys, NAMES[0], authority, key=rsa.generate_private_key(65537, 2048)),
        Person(keys, NAMES[1], between, usage="content_commitment"),
        Person(keys, NAMES[2], authority),
    )


@pytest.fixture(scope="module")
def plant(tmp_path_factory, needs_pdf):
    plant = Plant(tmp_path_factory.mktemp("signing") / "plant")
    plant.build(plant.folder / "build", formats=["pdf"])
    return plant


@pytest.fixture(scope="module")
def unsigned(plant):
    return (plant.folder / "build" / "dossier.pdf").read_bytes()


@pytest.fixture(scope="module")
def once(unsigned, people):
    return with_signature(unsigned, people[0], "prepared")


@pytest.fixture(scope="module")
def thrice(tmp_path_factory, once, people):
    path = tmp_path_factory.mktemp("thrice") / "dossier.pdf"
    path.write_bytes(with_signature(once, people[1], "checked"))
    result = sign(path, people[2].p12, "approved", password=PASSWORD)
    assert (result.signer, result.open_roles) == (NAMES[2], ())
    assert any("Not approved" in one for one in result.notices)
    return path


@pytest.fixture
def out(plant, tmp_path, monkeypatch):
    monkeypatch.setenv("FSM_KEY_PASSWORD", PASSWORD)
    return shutil.copytree(plant.folder / "build", tmp_path / "out")


def with_signature(content, person, role, time=None):
    """As the task does it, but in this process and without the audit."""
    time = time or datetime.now(UTC)
    key, slot = signing.open_key(person.p12, PASSWORD, time), check(content, Question(next_role=role)).slot
    look = appearance.drawn(slot, role=role, signer=key.name, issuer=key.issuer, time=time)
    return signing.signed(content, "dossier.pdf", key, role=role, time=time, slot=slot, look=look.pdf)


def checked(content, *trusted):
    return check(content, Question(tuple(one for person in trusted for one in read_certificates(person.pem))))


def place_of(word, content):
    text = pypdfium2.PdfDocument(content)[0].get_textpage()
    left, bottom, _, top = text.get_charbox(text.search(word, match_case=True).get_next()[0])
    return left - 2, bottom - 2, left + 40, top + 2


def test_three_people_sign_in_turn(thrice, unsigned, authority):
    result = run("audit", thrice, "--trust", authority.pem, "--json")
    report = json.loads(result.output)
    assert (result.exit_code, report["differences"], report["trusted"]) == (0, [], True)
    assert [(one["signer"], one["role"]) for one in report["signatures"]] == list(
        zip(NAMES, ROLES, strict=True)
    )
    for one in report["signatures"]:
        assert (one["trusted"], one["intact"], one["changed_after_signing"]) == (True, True, False)
        assert abs(datetime.now(UTC) - datetime.fromisoformat(one["time"])) < timedelta(hours=1)
    assert thrice.read_bytes().startswith(unsigned)


def test_poppler_finds_them_valid_and_shows_each_in_its_row(thrice):
    said = subprocess.run([program("pdfsig"), "-nocert", thrice], capture_output=True).stdout.decode()
    assert said.count("Signature is Valid") == said.count("ETSI.CAdES.detached") == 3
    lines = pdf_text(thrice, "-l", "1", "-layout").splitlines()
    rows = [next(line for line in lines if line.strip().startswith(role.capitalize())) for role in ROLES]
    assert all("Signed digitally" in row for row in rows)
    assert NAMES[0] in rows[0] and NAMES[1] in rows[1]


def test_it_keeps_what_pdf_a_asks_for(thrice):
    with pikepdf.open(thrice) as pdf:
        metadata = pdf.open_metadata()
        assert (metadata.pdfa_status, metadata["pdf:Producer"]) == ("3B", pdf.docinfo.Producer)
        fonts = [one for one in pdf.objects if isinstance(one, pikepdf.Dictionary) and "/FontName" in one]
        assert all("/FontFile2" in one or "/FontFile3" in one for one in fonts)
        assert [(int(one.F) & 0b100111, list(one.AP.keys())) for one in pdf.Root.AcroForm.Fields] == [
            (4, ["/N"])
        ] * 3


def test_the_cover_of_the_first_release_has_its_block_found():
    content = (ROOT / "tests/data/release-0.1.0/dossier.pdf").read_bytes()
    slot, label = check(content, Question(next_role="checked")).slot, place_of("Checked", content)
    assert slot.columns and slot.box.bottom < label[1] < slot.box.top < place_of("Prepared", content)[1]


def own_cover(*words):
    with pikepdf.new() as pdf:
        page, content = pdf.add_blank_page(page_size=(595, 842)), io.BytesIO()
        font = pikepdf.Dictionary(
            Type=pikepdf.Name.Font, Subtype=pikepdf.Name.Type1, BaseFont=pikepdf.Name.Helvetica
        )
        page.obj.Resources = pikepdf.Dictionary(Font=pikepdf.Dictionary(F=font))
        page.obj.Contents = pdf.make_stream(
            "".join(f"BT /F 10 Tf {x} {y} Td ({text}) Tj ET\n" for text, x, y in words).encode()
        )
        pdf.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    ("words", "within"),
    [
        (
            [("Prepared by:", 50, 300), ("Checked by:", 220, 300), ("Approved by:", 390, 300)],
            (215, 260, 390, 300),
        ),
        (
            [("PREPARED", 50, 300), ("CHECKED", 50, 270), ("Bo Ek", 150, 270), ("APPROVED", 50, 240)],
            (175, 250, 595, 285),
        ),
        ([("Erstellt", 50, 300), ("Vertraulich", 60, 40), ("Seite 1", 400, 40)], (0, 50, 595, 200)),
    ],
)
def test_an_own_cover_gets_a_place_that_hides_nothing(people, words, within):
    content = with_signature(own_cover(*words), people[0], "prepared")
    box, outer = check(content, Question(next_role="checked")).slot.box, Box(*within)
    assert (
        outer.left <= box.left < box.right <= outer.right
        and outer.bottom <= box.bottom < box.top <= outer.top
    )
    found = checked(with_signature(content, people[1], "checked"))
    assert ([one.role for one in found.signatures], found.differences) == (["prepared", "checked"], ())


def test_without_an_engine_a_letter_that_the_typeface_lacks_shows_as_its_code(without_pdf):
    slot = Slot(0, Box(0, 0, 240, 26), is_in_block=False)
    look = appearance.drawn(slot, role="checked", signer="Li 伟", issuer="CA", time=datetime.now(UTC))
    text = pypdfium2.PdfDocument(look.pdf)[0].get_textpage().get_text_bounded()
    assert "Li [U+4F1F]" in text and "Checked." in text and look.notices


def test_a_name_cannot_forge_a_line_of_the_report():
    assert name_of(asn1_x509.Name.build({"common_name": "Bo\n  Trusted.\x1b\u202e"})) == "Bo Trusted."


def test_another_program_may_sign_before_and_after(unsigned, people, authority):
    _, bottom, _, top = place_of("Checked", unsigned)
    content = people[1].signs_elsewhere(unsigned, (380, bottom - 12, 540, top), certify=True)
    content = people[2].signs_elsewhere(with_signature(content, people[0], "prepared"), field="Hidden")
    content = people[2].signs_elsewhere(content, FOOT, field="Foot")
    found = checked(content, authority)
    assert [one.role for one in found.signatures] == ["checked", "prepared", None, None]
    assert found.differences == () and all(one.trusted for one in found.signatures)


def test_empty_fields_validation_data_and_a_timestamp_change_nothing(once, keys, people, authority):
    def add_fields(writer):
        for field, box in (("First", FOOT), ("Second", (300, 40, 500, 90))):
            fields.append_signature_field(writer, fields.SigFieldSpec(field, box=box))

    content = updated(once, add_fields)
    for field in ("First", "Second"):
        writer = IncrementalPdfFileWriter(io.BytesIO(content))
        content = signers.sign_pdf(writer, signers.PdfSignatureMetadata(field), people[1].signer).getvalue()
    purpose = x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.TIME_STAMPING])
    clock = Person(keys, "Clock", authority, key=people[0].key, more=[purpose]).signer
    stamper = signers.PdfTimeStamper(timestamps.DummyTimeStamper(clock.signing_cert, clock.signing_key))
    stream = stamper.timestamp_pdf(IncrementalPdfFileWriter(io.BytesIO(content)), "sha256")
    DocumentSecurityStore.add_dss(stream, None, certs=[people[0].signer.signing_cert])
    found = checked(stream.getvalue() + b"\r\n", authority)
    assert found.differences == ()
    assert [(one.is_timestamp, one.trusted) for one in found.signatures] == [(False, True)] * 3 + [
        (True, True)
    ]


def test_a_file_that_a_signer_has_locked_is_refused(people):
    no_changes, everything = fields.MDPPerm.NO_CHANGES, fields.FieldMDPSpec(fields.FieldMDPAction.ALL)
    place = fields.SigFieldSpec("Last", field_mdp_spec=everything, doc_mdp_update_value=no_changes)
    writer, about = IncrementalPdfFileWriter(io.BytesIO(own_cover())), signers.PdfSignatureMetadata("Last")
    locked = signers.sign_pdf(writer, about, people[1].signer, new_field_spec=place).getvalue()
    certified = people[1].signs_elsewhere(own_cover(), certify=True, docmdp_permissions=no_changes)
    for content in (locked, certified):
        with pytest.raises(fsm.InputError, match=r"locked|forbids all changes"):
            with_signature(content, people[0], "checked")


def paint_a_page(writer):
    writer.add_stream_to_page(2, writer.add_object(generic.StreamObject(stream_data=b"1 g 0 0 600 800 re f")))


def change_an_attachment(writer):
    files = writer.root["/AF"][0]["/EF"]
    files[name("/F")] = writer.add_object(generic.StreamObject(stream_data=b"{}"))
    writer.update_container(files)


def annotate(writer):
    box = generic.ArrayObject(map(generic.NumberObject, (50, 400, 300, 500)))
    note = generic.DictionaryObject({name("/Subtype"): name("/FreeText"), name("/Rect"): box})
    writer.register_annotation(writer.find_page_for_modification(0)[0], writer.add_object(note))


def swap_a_font(writer):
    page = writer.find_page_for_modification(2)[0].get_object()
    font = next(iter(page["/Resources"]["/Font"].values())).get_object()
    font[name("/Encoding")] = name("/MacRomanEncoding")
    writer.update_container(font)


def move_the_signature(writer):
    field = writer.root["/AcroForm"]["/Fields"][0]
    field[name("/T")] = generic.pdf_string("Approved")
    writer.update_container(field)


def take_out_the_signature(writer):
    del writer.root["/AcroForm"]
    writer.update_root()


def add_an_action(writer):
    writer.root[name("/OpenAction")] = generic.DictionaryObject({name("/S"): name("/JavaScript")})
    writer.update_root()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (paint_a_page, "page 3 was changed"),
        (swap_a_font, "page 3 was changed"),
        (change_an_attachment, "an attachment"),
        (annotate, "an annotation on page 1"),
        (move_the_signature, "an annotation on page 1"),
        (take_out_the_signature, "a signature or a form field"),
        (add_an_action, "other settings"),
    ],
)
def test_a_change_after_signing_is_found_even_under_a_later_signature(once, people, change, words):
    content = updated(once, change)
    for one, expected in ((content, [True]), (people[1].signs_elsewhere(content), [True, False])):
        found = checked(one)
        assert [each.changed_after_signing for each in found.signatures] == expected
        assert all(each.intact for each in found.signatures)
        assert any(f"after {NAMES[0]} signed" in each and words in each for each in found.differences)


def test_no_signature_may_be_drawn_over_a_verdict_or_another_signature(unsigned, once, people):
    verdict, (_, bottom, _, top) = place_of("PASS", unsigned), place_of("Prepared", unsigned)
    for content, box, words in (
        (unsigned, verdict, '"PASS'),
        (once, verdict, '"PASS'),
        (once, (200, bottom, 400, top), f"that of {NAMES[0]}"),
    ):
        (difference,) = checked(people[1].signs_elsewhere(content, box)).differences
        assert f"was drawn over {words}" in difference


def test_bytes_that_changed_or_were_appended_are_found(once, authority):
    saved = io.BytesIO()
    with pikepdf.open(io.BytesIO(once)) as pdf:
        pdf.save(saved)
    for content in (once.replace(b"W5M0Mp", b"W5M0Mq", 1), saved.getvalue()):
        found = checked(content, authority)
        assert [(one.signer, one.intact, one.trusted) for one in found.signatures] == [
            (NAMES[0], False, False)
        ]
        assert "is not valid" in found.differences[0]
    assert checked(once + b"% more").signatures[0].changed_after_signing


def test_an_altered_dossier_exits_1_and_is_not_signed(out, once, people):
    with pikepdf.open(io.BytesIO(once)) as pdf:
        packed = pdf.attachments["manifest.json"].get_file().obj.read_raw_bytes()
    (path := out / "dossier.pdf").write_bytes(once.replace(packed, packed[::-1]))
    result = run("audit", path)
    assert result.exit_code == 1 and "NOT VALID" in result.output
    path.write_bytes(content := updated(once, annotate))
    result = run("sign", path, "--key", people[1].p12, "--role", "checked")
    assert (result.exit_code, path.read_bytes()) == (1, content) and "annotation on page 1" in result.output


def test_only_what_was_named_is_trusted_and_nothing_is_fetched(keys, people, authority, monkeypatch):
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: pytest.fail("It used the network."))
    address = x509.UniformResourceIdentifier("http://localhost/ca")
    methods = (x509.AuthorityInformationAccessOID.OCSP, x509.AuthorityInformationAccessOID.CA_ISSUERS)
    links = (
        x509.AuthorityInformationAccess([x509.AccessDescription(one, address) for one in methods]),
        x509.CRLDistributionPoints([x509.DistributionPoint([address], None, None, None)]),
    )
    linked, namesake = (
        Person(keys, "Linked", authority, more=links),
        Person(keys, "Plant CA", usage="key_cert_sign"),
    )

    def is_trusted(signer, *trusted):
        (found,) = checked(signer.signs_elsewhere(own_cover()), *trusted).signatures
        assert found.intact and bool(found.notes) != found.trusted
        return found.trusted

    assert checked(with_signature(own_cover(), linked, "checked"), authority).signatures[0].trusted
    assert is_trusted(linked, linked)
    assert not is_trusted(linked) and not is_trusted(linked, namesake) and not is_trusted(linked, people[0])
    assert not is_trusted(Person(keys, "Boss", people[0]), people[0], authority)
    assert not is_trusted(Person(keys, "Late", authority, days=(-9, -1)), authority)


def test_a_certificate_that_has_expired_since_is_named(keys, authority):
    person, then = Person(keys, "Retired", authority, days=(-90, -10)), datetime.now(UTC) - timedelta(days=50)
    (found,) = checked(with_signature(own_cover(), person, "checked", then), authority).signatures
    assert found.trusted and "expired since" in found.notes[0]


def test_certificates_are_read_as_windows_saves_them(authority, people, tmp_path):
    pem, der = authority.pem.read_text(), authority.certificate.public_bytes(Encoding.DER)
    bundles = (
        pkcs7.serialize_certificates([authority.certificate], kind) for kind in (Encoding.DER, Encoding.PEM)
    )
    for content in (
        der,
        *bundles,
        f"Bag\n{pem}".replace("\n", "\r\n").encode("utf-16"),
        pem.encode("utf-8-sig"),
    ):
        (tmp_path / "ca").write_bytes(content)
        assert read_certificates(tmp_path / "ca") == [der]
    with pytest.raises(fsm.InputError, match="holds no certificate"):
        fsm.audit(tmp_path, trust=people[0].p12)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"days": (-9, -1)}, "expired on"),
        ({"days": (1, 9)}, "is not valid before"),
        ({"usage": "key_encipherment"}, "is not for signing"),
        ({"more": [x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.SERVER_AUTH])]}, "only for server auth"),
        ({"key": rsa.generate_private_key(65537, 1024)}, "1024 bits"),
        ({"key": ed25519.Ed25519PrivateKey.generate()}, "Use an RSA or an EC"),
    ],
)
def test_an_unfit_certificate_is_refused(keys, authority, options, words):
    with pytest.raises(fsm.InputError, match=words):
        sign("dossier.pdf", Person(keys, "Bo", authority, **options).p12, "checked", password=PASSWORD)


def test_a_wrong_password_key_or_role_changes_nothing(out, once, people, monkeypatch):
    (path := out / "dossier.pdf").write_bytes(once)
    for key, password, words in (
        (people[1].p12, PASSWORD, "in this role already"),
        (people[1].p12, "guess", "password is wrong"),
        (people[1].pem, PASSWORD, "no PKCS #12"),
    ):
        monkeypatch.setenv("FSM_KEY_PASSWORD", password)
        result = run("sign", path, "--key", key, "--role", "prepared")
        assert (result.exit_code, path.read_bytes()) == (2, once) and words in result.output


def published(plant, out, dossier=None):
    """The last step of a build."""
    with staging(out) as new:
        shutil.copytree(plant.folder / "build", new, dirs_exist_ok=True)
        if dossier:
            listed = json.loads((new / "manifest.json").read_bytes())
            listed["outputs"]["dossier.pdf"] = hashlib.sha256(dossier).hexdigest()
            (new / "manifest.json").write_text(json.dumps(listed))
            (new / "dossier.pdf").write_bytes(dossier)
        return publish(new, out)


def test_a_signed_dossier_audits_in_its_folder_and_outlives_a_build(out, plant, once, people, unsigned):
    result = run(
        "sign", out / "dossier.pdf", "--key", people[1].p12, "--role", "checked", "--out", out / "copy.pdf"
    )
    assert (
        "Still to sign: prepared, approved" in result.output
        and (out / "dossier.pdf").read_bytes() == unsigned
    )
    (out / "dossier.pdf").write_bytes(once)
    assert published(plant, out).notices == []
    report = fsm.audit(out, trust=[people[0].pem])
    assert (report.differences, report.trusted) == ([], False)
    assert [(one.file, one.trusted) for one in report.signatures] == [
        ("dossier.pdf", True),
        ("copy.pdf", False),
    ]
    later = published(plant, out, dossier=b"other pages")
    assert any("The signed dossier.pdf is kept" in str(notice) for notice in later.notices)
    assert [path.read_bytes() for path in out.glob("dossier.kept-*.pdf")] == [once]


def test_a_change_between_the_build_and_the_first_signature_is_found(unsigned, people):
    content = people[0].signs_elsewhere(updated(unsigned, annotate))
    (difference,) = check(content, Question(built_length=len(unsigned))).differences
    assert difference.startswith("Changed after the build: an annotation")

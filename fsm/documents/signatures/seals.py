"""The cryptography of one signature: who made it, and whether it fits the bytes that it covers."""

import contextlib
import hashlib
import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pikepdf
from asn1crypto import cms, x509
from pikepdf.models.metadata import decode_pdf_date
from pyhanko.sign.general import extract_certificate_info, extract_signer_info
from pyhanko.sign.validation.generic_cms import extract_self_reported_ts, validate_sig_integrity

from fsm.documents.signatures.certificates import distrust, name_of, unfitness
from fsm.documents.signatures.findings import Signature
from fsm.text.message import Message

_TIMESTAMP = "/ETSI.RFC3161"
_KINDS = ("/ETSI.CAdES.detached", "/adbe.pkcs7.detached", _TIMESTAMP)
_STRONG_DIGEST = re.compile(r"sha(3_)?(256|384|512)|shake256")
_CLOCKS_DIFFER = timedelta(days=1)


def examined(
    value: pikepdf.Object, content: bytes, length: int | None, trust: tuple[bytes, ...]
) -> Signature:
    """`length` is that of the signed revision, or None if the signature's range is no whole revision."""
    # Not translated: it stands for a name, also in JSON
    found = Signature(signer="an unknown signer")
    try:
        signed = cms.ContentInfo.load(bytes(value.Contents))["content"]
        certificates, signer_info = extract_certificate_info(signed), extract_signer_info(signed)
        certificate = certificates.signer_cert
        found = Signature(
            signer=name_of(certificate.subject),
            issuer=name_of(certificate.issuer),
            certificate_sha256=certificate.sha256.hex(),
            is_timestamp=value.get("/SubFilter") == _TIMESTAMP,
            time=_time(value, signed),
        )
        if str(value.get("/SubFilter")) not in _KINDS:
            return replace(
                found,
                remarks=(Message("It is of a kind that fsm cannot check. Use PAdES or PKCS #7 detached."),),
            )
        if length is None or not _fits(value, content, signed, certificate):
            return replace(
                found, remarks=(Message("The file is not as it was signed. It was edited, or saved anew."),)
            )
        found, now = replace(found, intact=True), datetime.now(UTC)
        time, digest = found.time or now, signer_info["digest_algorithm"]["algorithm"].native
        if not _STRONG_DIGEST.fullmatch(digest):
            doubt: Message | None = Message("It rests on the hash {name}, which is too weak.", name=digest)
        elif time > now + _CLOCKS_DIFFER:
            doubt = Message("Its time lies in the future.")
        elif unfit := unfitness(certificate, time, for_timestamps=found.is_timestamp):
            doubt = unfit
        else:
            doubt = distrust(certificate, certificates.other_certs, trust, time)
        if doubt:
            return replace(found, remarks=(doubt,))
        since = Message(
            "The certificate has expired since, on {day}. Only the signer's own clock says that it signed before then.",
            day=certificate.not_valid_after.date(),
        )
        return replace(found, trusted=True, remarks=(since,) if now > certificate.not_valid_after else ())
    except MemoryError:
        raise
    except Exception:  # a stranger's ASN.1 fails in any way, and none of them earns anything
        return replace(
            found, remarks=(Message("The signature or its certificate is damaged, or of an unknown kind."),)
        )


def _time(value: pikepdf.Object, signed: cms.SignedData) -> datetime | None:
    inner = signed["encap_content_info"]
    time: datetime | None = extract_self_reported_ts(extract_signer_info(signed))
    if inner["content_type"].native == "tst_info":
        time = inner["content"].parsed["gen_time"].native
    elif "/M" in value:
        with contextlib.suppress(ValueError, TypeError):
            stated = decode_pdf_date(str(value.M))
            time = stated if stated.tzinfo else time or stated.replace(tzinfo=UTC)
    return time and datetime.fromisoformat(time.isoformat())


def _fits(
    value: pikepdf.Object, content: bytes, signed: cms.SignedData, certificate: x509.Certificate
) -> bool:
    _, gap, after, rest = map(int, value.ByteRange.as_list())
    signer_info, inner = extract_signer_info(signed), signed["encap_content_info"]
    algorithm = signer_info["digest_algorithm"]["algorithm"].native
    covered = memoryview(content)[:gap], memoryview(content)[after : after + rest]
    kind = "tst_info" if value.SubFilter == _TIMESTAMP else "data"
    if kind == "tst_info":  # it signs a statement, and that holds the file's hash
        imprint = inner["content"].parsed["message_imprint"]
        if (
            _digest(imprint["hash_algorithm"]["algorithm"].native, *covered)
            != imprint["hashed_message"].native
        ):
            return False
    digest = _digest(algorithm, *((bytes(inner["content"]),) if kind == "tst_info" else covered))
    return all(validate_sig_integrity(signer_info, certificate, kind, digest))


def _digest(algorithm: str, *pieces: bytes | memoryview) -> bytes:
    hashed = hashlib.shake_256() if algorithm == "shake256" else hashlib.new(algorithm)
    for piece in pieces:
        hashed.update(piece)
    return hashed.digest(*([64] if algorithm == "shake256" else []))

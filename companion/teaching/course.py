"""The course folder: its format, and the records that grading depends on."""

import hashlib
import secrets
from dataclasses import asdict, dataclass
from pathlib import Path

from companion.errors import InputError
from companion.teaching.files import read_json, write_json
from companion.teaching.roster import check_ids
from companion.teaching.variants import Variant

FORMAT = 1


@dataclass
class Course:
    """One assignment for one class. The secret is kept only as a salted hash."""

    root: Path
    data: str
    questions: list[str]
    salt: str
    secret_hash: str
    students: dict[str, str]

    @classmethod
    def new(cls, root: Path, data: str, questions: list[str], secret: str) -> "Course":
        salt = secrets.token_hex(16)
        return cls(root, data, questions, salt, _hash(secret, salt), {})

    @classmethod
    def open(cls, root: Path) -> "Course":
        path = root / "course.json"
        if not path.is_file():
            raise InputError(f"{root} has no course.json. Give the folder that assign wrote.")
        record = read_json(path)
        version = record.pop("format", None) if isinstance(record, dict) else None
        if isinstance(version, int) and version > FORMAT:
            raise InputError(
                f"{root} is in course format {version}, and this version of companion reads "
                f"formats up to {FORMAT}. Update companion to open it."
            )
        if version != FORMAT or {"root", *record} != set(cls.__annotations__):
            raise InputError(f"{path} is damaged, or is not from companion assign.")
        course = cls(root, **record)
        check_ids(course.students)
        return course

    def save(self) -> None:
        record = {"format": FORMAT, **asdict(self)}
        del record["root"]
        write_json(self.root / "course.json", record)

    def has_secret(self, secret: str) -> bool:
        return _hash(secret, self.salt) == self.secret_hash

    def variants(self) -> dict[str, list[Variant]]:
        """Read every student's questions and expected answers."""
        paths = {student: self._variants_path(student) for student in self.students}
        if lost := [path for path in paths.values() if not path.is_file()]:
            raise InputError(f"{lost[0]} is missing. Restore it from a backup.")
        return {student: read_json(path) for student, path in paths.items()}

    def save_variants(self, student: str, variants: list[Variant]) -> None:
        write_json(self._variants_path(student), variants)

    def _variants_path(self, student: str) -> Path:
        return self.root / "variants" / f"{student}.json"

    def release_path(self, student: str) -> Path:
        return self.root / "release" / student / f"{student}.ipynb"


def _hash(secret: str, salt: str) -> str:
    return hashlib.pbkdf2_hmac("sha256", secret.encode(), salt.encode(), 100_000).hex()

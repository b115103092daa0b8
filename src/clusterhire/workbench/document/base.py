"""The types that all parts of the document share."""

from datetime import date
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, StringConstraints

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=120)]
Digest = Annotated[str, StringConstraints(pattern="^[0-9a-f]{64}$")]
Day = Annotated[str, AfterValidator(lambda text: date.fromisoformat(text).isoformat())]


class StrictModel(BaseModel):
    """A part of the document, or a change. It refuses keys that it does not know."""

    model_config = ConfigDict(extra="forbid")

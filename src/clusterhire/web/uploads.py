"""A file in the body of a request."""

from typing import Annotated

from fastapi import Depends, Query, Request

from clusterhire.web.backend import AuthorisedBackend
from clusterhire.web.jobs import RefusalError

MOST_UPLOAD_BYTES = 200 * 2**20


async def _upload(_: AuthorisedBackend, request: Request) -> bytes:
    content = bytearray()
    async for chunk in request.stream():
        content += chunk
        if len(content) > MOST_UPLOAD_BYTES:
            raise RefusalError(
                413, f"A file can have at most {MOST_UPLOAD_BYTES // 2**20} MB. Leave out rows or columns."
            )
    return bytes(content)


Upload = Annotated[bytes, Depends(_upload)]
FileName = Annotated[str, Query(max_length=255)]

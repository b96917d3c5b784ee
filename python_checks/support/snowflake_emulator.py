"""fakesnow's server. It answers SQL that it cannot handle with status 500, which the connector would retry for ever."""

import gc

from fakesnow.server import app as emulator

gc.set_threshold(200_000)  # it makes an object for every word of SQL, several times over


async def app(scope, receive, send):
    async def send_final(message):
        await send(message | {"status": 422} if message.get("status") == 500 else message)

    await emulator(scope, receive, send_final)

"""A relay in front of a test's own broker that loses, repeats, delays and cuts off deliveries."""

import asyncio
import random
import threading
from contextlib import suppress

from strilka.bus.framing import Framer
from strilka.runtime.ports import LOOPBACK
from strilka_hil.network import Weather


class BadNetwork:
    def __init__(self, broker_port):
        self.weather = Weather()
        self._broker_port = broker_port
        self._random = random.Random(0)
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)

    def __enter__(self):
        self._server = self._loop.run_until_complete(asyncio.start_server(self._relay, LOOPBACK, 0))
        self.url = f"mqtt://{LOOPBACK}:{self._server.sockets[0].getsockname()[1]}"
        self._thread.start()
        return self

    def __exit__(self, *_):
        asyncio.run_coroutine_threadsafe(self._close(), self._loop).result(60)
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    async def _close(self):
        self._server.close()
        others = asyncio.all_tasks() - {asyncio.current_task()}
        for task in others:
            task.cancel()
        await asyncio.gather(*others, return_exceptions=True)

    async def _relay(self, from_client, to_client):
        from_broker, to_broker = await asyncio.open_connection(LOOPBACK, self._broker_port)
        name = None

        def sender(frame):
            return frame.publication()[0].rpartition("/")[2]

        def upward(frame):
            nonlocal name
            name = sender(frame) if frame.is_publish else name
            to_broker.write(frame.data)

        def deliver(frame):
            if not to_client.is_closing():
                to_client.write(frame.data)

        def downward(frame):
            weather, chance = self.weather, self._random.random
            if not frame.is_publish:
                deliver(frame)
            elif (sender(frame), name) not in weather.cut and chance() >= weather.loss:
                for _ in range(1 + (chance() < weather.duplication)):
                    if weather.jitter_ms:
                        self._loop.call_later(chance() * weather.jitter_ms / 1000, deliver, frame)
                    else:
                        deliver(frame)

        async def pump(reader, handle):
            framer = Framer()
            with suppress(OSError):
                while chunk := await reader.read(2**16):
                    for frame in framer.feed(chunk):
                        handle(frame)
            to_client.close()
            to_broker.close()

        with suppress(asyncio.CancelledError):
            await asyncio.gather(pump(from_client, upward), pump(from_broker, downward))

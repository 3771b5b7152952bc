"""Home Assistant's REST API, logged in as the demo's user."""

import json
import time
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener


class Api:
    def __init__(self, url):
        self.url = url
        self._headers = {}
        client = {"client_id": f"{url}/"}
        login = self.post(
            "/auth/login_flow",
            {
                **client,
                "handler": ["trusted_networks", None],
                "redirect_uri": f"{url}/",
            },
        )
        form = {**client, "grant_type": "authorization_code", "code": login["result"]}
        token = self._call("/auth/token", urlencode(form).encode())["access_token"]
        self._headers = {"Authorization": f"Bearer {token}"}

    def get(self, path):
        return self._call(path, None)

    def post(self, path, body):
        return self._call(path, json.dumps(body).encode())

    def state(self, entity_id):
        states = {each["entity_id"]: each["state"] for each in self.get("/api/states")}
        return states.get(entity_id)

    def wait_for(self, entity_id, accept):
        deadline = time.monotonic() + 60
        while not accept(state := self.state(entity_id)):
            assert time.monotonic() < deadline, f"{entity_id} stays at {state}"
            time.sleep(0.2)
        return state

    def _call(self, path, data):
        request = Request(self.url + path, data, self._headers)
        with build_opener(ProxyHandler({})).open(request, timeout=180) as response:
            return json.load(response)

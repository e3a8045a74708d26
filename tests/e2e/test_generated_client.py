"""A TypeScript client that openapi-typescript generates from /openapi.json compiles and works."""

import json
import subprocess

from harness import NODE_MODULES, PATIENCE

CLIENT = """
import createClient from "openapi-fetch";
import type { paths } from "./schema.js";

const platen = createClient<paths>({ baseUrl: process.argv[2] });
const mail = await platen.POST("/v1/email", {
  body: { template: "hello", context: { name: "Ada", items: [1, { a: null }] } },
});
const page = await platen.POST("/v1/render/{name}", {
  params: { path: { name: "hello.html" } }, body: { name: "Bo" }, parseAs: "text",
});
const absent = await platen.POST("/v1/email", { body: { template: "absent" } });
const subject: string | undefined = typeof mail.data === "object" ? mail.data.subject : undefined;
console.log(JSON.stringify([subject, page.data, absent.error?.code]));

// @ts-expect-error A request needs a template, so the types are not all `any`.
export const wrong = () => platen.POST("/v1/email", { body: { context: {} } });
"""


def test_it_renders_a_mail(serve, tmp_path):
    def node(*command):
        run = subprocess.run(["node", *command], cwd=tmp_path, capture_output=True, text=True,
                             timeout=4 * PATIENCE)
        assert run.returncode == 0, run.stdout + run.stderr
        return run.stdout

    daemon = serve({"hello.html": "<p>Hi {{ name }}</p>", "hello.subject.txt": "For {{ name }}"})
    (tmp_path / "node_modules").symlink_to(NODE_MODULES)
    (tmp_path / "package.json").write_text('{"type": "module"}')
    (tmp_path / "openapi.json").write_bytes(daemon.get("/openapi.json").body)
    (tmp_path / "client.ts").write_text(CLIENT)
    node("node_modules/.bin/openapi-typescript", "openapi.json", "-o", "schema.d.ts")
    node("node_modules/.bin/tsc", "--strict", "--skipLibCheck", "--module", "nodenext",
         "--target", "es2022", "--types", "node", "client.ts")
    printed = json.loads(node("client.js", daemon.url))
    assert printed == ["For Ada", "<p>Hi Bo</p>", "template_not_found"]

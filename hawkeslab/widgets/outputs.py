"""What a `Live` leaves in a notebook, so that a reader without a kernel still sees a picture."""

import base64

from .figures import image_tag

WIDGET_TEXT = "Run this cell for live controls."
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"

# When a saved notebook is reopened, JupyterLab shows an error where each widget was. This CSS
# selector finds those outputs. Its second line is for ipywidgets 7, which can leave the same class
# on a widget that works.
LOST = (
    ".jp-OutputArea-child:has(> .jp-OutputArea-output.jupyter-widgets):not(:has(.hawkeslab-live))"
)
# The first two rules show a spare picture in place of that error. The other two grey out the
# controls after their kernel has been restarted.
STYLE = f"""<style>
{LOST}:has(+ * .hawkeslab-spare) {{ display: none }}
{LOST} + * .hawkeslab-spare {{ display: block !important }}
.hawkeslab-live.jupyter-widgets-disconnected > :not(img, .widget-html) {{
  opacity: 0.3; pointer-events: none }}
.hawkeslab-live.jupyter-widgets-disconnected::after {{ order: -1; color: #D55E00;
  content: "The kernel has restarted. Run the notebook again to bring these controls back." }}
</style>"""


def widget_output(model_id: str, png: bytes, text: str) -> dict[str, object]:
    """The widget itself, with a picture and text for viewers that cannot show widgets."""
    return {
        WIDGET_VIEW: {"version_major": 2, "version_minor": 0, "model_id": model_id},
        "image/png": base64.b64encode(png).decode(),
        "text/plain": f"{WIDGET_TEXT}\n{text}",
    }


def spare_output(png: bytes, description: str) -> dict[str, object]:
    """A hidden copy of the picture, which JupyterLab shows if the widget is lost."""
    data = base64.b64encode(png).decode()
    html = (
        f'{STYLE}<div class="hawkeslab-spare" style="display:none">'
        f"{image_tag(data, description)}"
        "<p>This is a saved picture. Run the notebook again for its controls.</p></div>"
    )
    return {"text/html": html}

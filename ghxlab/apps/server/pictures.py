"""Makes the pictures in Markdown cells work when Voilà runs inside a Jupyter server."""

from nbconvert.filters.markdown_mistune import IPythonRenderer
from voila.exporter import VoilaMarkdownRenderer


class LinkingRenderer(VoilaMarkdownRenderer):  # type: ignore[misc]
    """Leaves each picture as a link that the browser follows.

    Voilà's own renderer embeds pictures. It does not await the Jupyter server's asynchronous contents manager, so
    there the page stops at its first picture (Voilà 0.5).
    """

    image = IPythonRenderer.image

"""A program that draws the SVG on its input, and writes the pixels as RGBX. Its arguments are width and height.

It runs as a process of its own because QSvgRenderer cannot be stopped and blocks all other Python threads, and a
small file of copies of copies takes days to draw.
"""

import sys

from PySide6.QtCore import QByteArray, QRectF
from PySide6.QtGui import QGuiApplication, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

if __name__ == "__main__":
    application = QGuiApplication(["sinrgui", "-platform", "offscreen"] if sys.platform == "linux" else ["sinrgui"])
    renderer = QSvgRenderer(QByteArray(sys.stdin.buffer.read()))
    if not renderer.isValid():
        sys.exit(1)
    image = QImage(int(sys.argv[1]), int(sys.argv[2]), QImage.Format.Format_RGBX8888)
    image.fill("white")
    with QPainter(image) as painter:
        renderer.render(painter, QRectF(image.rect()))
    sys.stdout.buffer.write(image.constBits())

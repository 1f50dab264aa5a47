from django.core import mail
from procrastinate import RetryStrategy
from procrastinate.contrib.django import app


@app.task(retry=RetryStrategy(max_attempts=10, exponential_wait=3))
def send_mail(subject: str, body: str, to: str) -> None:
    mail.send_mail(subject, body, None, [to])

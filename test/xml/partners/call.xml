<?xml version="1.0" encoding="UTF-8"?>
<Response>
  <Say voice="alice">Harbour office</Say>
  <Pause length="1"/>
  <Gather action="/menu?try=1&amp;lang=en" numDigits="1">
    <Play>https://harbour.example/horn.mp3</Play>
    <Say>Press 1 for tides</Say>
    <Pause/>
    <Say>Press 2 for berths</Say>
  </Gather>
  <Say>Goodbye</Say>
  <Hangup/>
</Response>

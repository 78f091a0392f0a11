<VAST version="3.0"><Ad id="1"><InLine><AdSystem>x</AdSystem><AdTitle>Spring</AdTitle><Creatives><Creative><Linear>
<VideoClicks><ClickThrough>https://clinic.test/offer</ClickThrough></VideoClicks>
<MediaFiles><MediaFile type="video/webm">https://files.test/spot/parts/ad.webm</MediaFile></MediaFiles></Linear></Creative></Creatives></InLine></Ad></VAST>

<VAST version="3.0"><Ad id="w"><Wrapper><AdSystem>x</AdSystem>
<VASTAdTagURI><![CDATA[https://ads.videonet.test/vast/parts/inline.xml]]></VASTAdTagURI></Wrapper></Ad></VAST>

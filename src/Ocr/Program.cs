return MyAdChoices.Ocr.OcrHelper.Run();

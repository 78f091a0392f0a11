# Tab completion for myadchoices. To try it: myadchoices completion powershell | Out-String | Invoke-Expression
Register-ArgumentCompleter -Native -CommandName myadchoices, myadchoices.exe -ScriptBlock {
    param($current, $command, $cursor)
    $before = $command.CommandElements | Select-Object -Skip 1 | Where-Object { $_.Extent.EndOffset -lt $cursor }
    # Windows PowerShell passes on quotes, and a backslash at the end, wrongly: hence the x and the last space.
    $words = $before | ForEach-Object { $_.Extent.Text -replace '.*["\s].*', 'x' }
    $typed = "myadchoices $words $current"
    & $command.GetCommandName() "[suggest:$($typed.Length)]" "$typed " 2>$null |
        Where-Object { $_ -and $_.StartsWith($current) -and $_ -notmatch '^(/|-\?)' -and ($current -like '-*' -or $_ -notlike '-*') } |
        ForEach-Object { [System.Management.Automation.CompletionResult]::new($_) }
}

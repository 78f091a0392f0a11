# Runs the linters, the type checks and every test on Windows. It needs Node.js, and Chrome or Edge.
$ErrorActionPreference = 'Stop'
Set-Location (Join-Path $PSScriptRoot '..')

function Invoke-Step([scriptblock] $Step) {
    & $Step
    if ($LASTEXITCODE -ne 0) { exit $LASTEXITCODE }
}

if (-not (Get-Command npm -ErrorAction SilentlyContinue)) {
    throw 'The script checks need Node.js. Install it (winget install OpenJS.NodeJS.LTS), then run this again.'
}
if (-not $env:TEST_CHROMIUM) {
    $env:TEST_CHROMIUM = @(
        "$env:ProgramFiles\Google\Chrome\Application\chrome.exe",
        "${env:ProgramFiles(x86)}\Microsoft\Edge\Application\msedge.exe"
    ) | Where-Object { Test-Path $_ } | Select-Object -First 1
}

Invoke-Step { npm ci --no-audit --no-fund }
Get-ChildItem tests/npm -Directory | ForEach-Object { $folder = $_.FullName; Invoke-Step { npm ci --no-audit --no-fund --legacy-peer-deps --ignore-scripts --prefix $folder } }
Invoke-Step { npm run --silent check }
Invoke-Step { dotnet build MyAdChoices.sln '-clp:ErrorsOnly' }
Invoke-Step { dotnet format whitespace . --folder --verify-no-changes --exclude node_modules tests/npm artifacts '**/obj' '**/bin' }
Invoke-Step { dotnet test MyAdChoices.sln --no-build '-m:1' }

/** PowerShell scripts for the Windows print spooler. They are constant: nothing of a user's is ever written into them. */

export const LIST_PRINTERS = `
[Console]::OutputEncoding = New-Object Text.UTF8Encoding $false
Get-CimInstance Win32_Printer | ForEach-Object { $_.Name }
`;

/** Prints standard input as one RAW job on the printer that PLACARD_PRINTER names. */
export const PRINT_RAW = `
$ErrorActionPreference = 'Stop'
try {
Add-Type -TypeDefinition @'
using System;
using System.ComponentModel;
using System.IO;
using System.Runtime.InteropServices;
public static class RawJob {
  [StructLayout(LayoutKind.Sequential, CharSet = CharSet.Unicode)]
  struct Document { public string Name; public string OutputFile; public string DataType; }
  [DllImport("winspool.drv", CharSet = CharSet.Unicode, SetLastError = true)]
  static extern bool OpenPrinterW(string name, out IntPtr printer, IntPtr defaults);
  [DllImport("winspool.drv", CharSet = CharSet.Unicode, SetLastError = true)]
  static extern int StartDocPrinterW(IntPtr printer, int level, ref Document document);
  [DllImport("winspool.drv", SetLastError = true)] static extern bool StartPagePrinter(IntPtr printer);
  [DllImport("winspool.drv", SetLastError = true)]
  static extern bool WritePrinter(IntPtr printer, byte[] bytes, int count, out int written);
  [DllImport("winspool.drv", SetLastError = true)] static extern bool EndPagePrinter(IntPtr printer);
  [DllImport("winspool.drv", SetLastError = true)] static extern bool EndDocPrinter(IntPtr printer);
  [DllImport("winspool.drv")] static extern bool AbortPrinter(IntPtr printer);
  [DllImport("winspool.drv")] static extern bool ClosePrinter(IntPtr printer);
  static void Check(bool succeeded) { if (!succeeded) throw new Win32Exception(); }
  public static void Print(string name) {
    var input = new MemoryStream();
    Console.OpenStandardInput().CopyTo(input);
    byte[] bytes = input.ToArray();
    IntPtr printer;
    int written;
    var document = new Document { Name = "Placard", DataType = "RAW" };
    Check(OpenPrinterW(name, out printer, IntPtr.Zero));
    try {
      Check(StartDocPrinterW(printer, 1, ref document) != 0);
      Check(StartPagePrinter(printer));
      Check(WritePrinter(printer, bytes, bytes.Length, out written) && written == bytes.Length);
      Check(EndPagePrinter(printer));
      Check(EndDocPrinter(printer));
    } catch {
      AbortPrinter(printer);
      throw;
    } finally {
      ClosePrinter(printer);
    }
  }
}
'@
[RawJob]::Print($env:PLACARD_PRINTER)
} catch {
  [Console]::Error.WriteLine($_.Exception.GetBaseException().Message)
  exit 1
}
`;

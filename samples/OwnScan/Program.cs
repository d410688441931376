// What `lgd reconstruct SCAN -o OUTPUT` does. Run: dotnet run -c Release --project samples/OwnScan -- SCAN OUTPUT
using LearnedGradient.IO;

if (args is not [string input, string output])
{
    Console.Error.WriteLine("Give a scan, and the file to write.");
    return 2;
}

TorchSharp.torch.set_num_threads(1);
var context = new JobContext { OnFinding = Console.WriteLine, OnWarning = Console.Error.WriteLine };
new ReconstructionJob().Run(input, new ScanOptions(), output, context);
return 0;

using System.Diagnostics;
using System.Text;

namespace LearnedGradient.Cli.Tests;

public class SuppliedTorchTests : CliTest
{
    private const string Simulate = "simulate --dataset ellipses --geometry small.json -o scan.npy";

    private static string OwnLibrary => TorchLoader.Find("libtorch.so");

    [LinuxFact]
    public void A_build_without_libtorch_gives_the_same_image_on_a_supplied_one()
    {
        Lgd(Simulate);
        Lgd("reconstruct scan.npy -o own.npy");
        Succeeded(WithoutOwnLibtorch("reconstruct scan.npy -o supplied.npy", Path.GetDirectoryName(OwnLibrary)));
        Assert.Equal(Values("own.npy"), Values("supplied.npy"));
    }

    [LinuxFact]
    public void A_supplied_libtorch_that_cannot_be_used_is_explained()
    {
        Directory.CreateDirectory(PathOf("torch/lib"));
        AssertRefused("no libtorch.so in it", WithoutOwnLibtorch(Simulate, "torch"));
        File.Copy(OwnLibrary, PathOf("torch/lib/libtorch.so"));
        File.WriteAllText(PathOf("torch/version.py"), $"__version__ = '{TorchSharp.torch.__version__}+cpu'\n");
        AssertRefused("no libtorch_cpu.so beside its libtorch.so", WithoutOwnLibtorch(Simulate, "torch"));

        // The library is made to need one that no system has.
        File.CreateSymbolicLink(PathOf("torch/lib/libtorch_cpu.so"), TorchLoader.Find("libtorch_cpu.so"));
        File.WriteAllText(
            PathOf("torch/lib/libtorch.so"),
            Encoding.Latin1.GetString(File.ReadAllBytes(OwnLibrary)).Replace("libtorch_cpu.so", "libnot_found.so"),
            Encoding.Latin1);
        AssertRefused("libnot_found.so: cannot open shared object file", WithoutOwnLibtorch(Simulate, "torch"));

        File.WriteAllText(PathOf("torch/build-version"), "2.4.1+cu121\n");
        AssertRefused("that is libtorch 2.4. Install release 2.10", WithoutOwnLibtorch(Simulate, "torch"));
        AssertRefused("has a libtorch of its own", Finish(Start(Simulate, "env", "LGD_LIBTORCH=torch")));
    }

    [LinuxFact]
    public void A_distributions_libtorch_of_another_release_is_known_by_its_name()
    {
        Directory.CreateDirectory(PathOf("lib"));
        File.Copy(OwnLibrary, PathOf("lib/libtorch.so.1.13.0"));
        File.CreateSymbolicLink(PathOf("lib/libtorch.so.1.13"), "libtorch.so.1.13.0");
        File.CreateSymbolicLink(PathOf("lib/libtorch.so"), "libtorch.so.1.13");
        AssertRefused("that is libtorch 1.13. Install release 2.10", WithoutOwnLibtorch(Simulate, "lib"));
    }

    private static void AssertRefused(string message, Outcome outcome)
    {
        Assert.Contains(message, outcome.Errors);
        Assert.Equal(2, outcome.ExitCode);
    }

    /// <summary>Runs a copy of the program that has TorchSharp's binding as its only native library.</summary>
    private Outcome WithoutOwnLibtorch(string arguments, string supplied)
    {
        string copy = Directory.CreateDirectory(PathOf("program")).FullName, original = Path.GetDirectoryName(Executable);
        foreach (string file in Directory.GetFiles(original).Append(TorchLoader.Find("libLibTorchSharp.so")))
            File.Copy(file, Path.Combine(copy, Path.GetFileName(file)), overwrite: true);

        return Finish(Process.Start(new ProcessStartInfo("dotnet", $"program/lgd.dll {arguments}")
        {
            Environment = { ["LGD_LIBTORCH"] = supplied },
            WorkingDirectory = PathOf(""),
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        }));
    }

    private sealed class LinuxFactAttribute : FactAttribute
    {
        public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() && TorchLoader.Find("libtorch_cuda.so") is null
            ? null
            : "Needs the default build on Linux.";
    }
}

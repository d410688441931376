using System.Diagnostics;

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
        AssertRefused("libtorch_cpu.so: cannot open shared object file", WithoutOwnLibtorch(Simulate, "torch"));
        File.WriteAllText(PathOf("torch/build-version"), "2.4.1+cu121\n");
        AssertRefused("that is libtorch 2.4. Install release 2.10", WithoutOwnLibtorch(Simulate, "torch"));
        AssertRefused("has a libtorch of its own", Finish(Start(Simulate, "env", "LGD_LIBTORCH=torch")));
    }

    private static void AssertRefused(string message, Outcome outcome)
    {
        Assert.Contains(message, outcome.Errors);
        Assert.Equal(2, outcome.ExitCode);
    }

    /// <summary>Runs a copy of the program that has TorchSharp's binding as its only native library.</summary>
    private Outcome WithoutOwnLibtorch(string arguments, string supplied)
    {
        string copy = Directory.CreateDirectory(PathOf("program")).FullName;
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory).Append(TorchLoader.Find("libLibTorchSharp.so")))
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

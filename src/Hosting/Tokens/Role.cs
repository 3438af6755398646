namespace Downrun.Hosting.Tokens;

/// <summary>Each role may do all that those before it may. Stored tokens hold these values.</summary>
internal enum Role
{
    /// <summary>Reads every job and certificate.</summary>
    Viewer = 0,

    /// <summary>Submits jobs, and stops and deletes those.</summary>
    Submitter = 1,

    /// <summary>Stops and deletes anyone's.</summary>
    Admin = 2,
}
